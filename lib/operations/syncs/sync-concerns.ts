import { syncLink } from '@/lib/base/links';
import { ago, MINUTE } from '@/lib/base/time';
import type { Found } from '@/lib/store/kind';
import type { Store } from '@/lib/store/store';
import { OF_CLIENT } from './sync-row';

/** A build takes a while, and needs nobody's attention. */
const BUILD = 15 * MINUTE;

export async function aboutSyncs({ db }: Store): Promise<Found[]> {
  const rows = await db.orm.sync.findMany({
    where: {
      startedAt: { not: null },
      OR: [{ problem: { not: null } }, { deployment: { not: null }, pushedAt: { lt: ago(BUILD) } }],
    },
    omit: { leftOut: true },
    include: OF_CLIENT,
    orderBy: { id: 'asc' },
  });
  return rows.map(({ id, name, client, problem }) => ({
    id: problem ? 'sync-failing' : 'sync-undeployed',
    urgent: problem !== null,
    title: `The sync ${name} of ${client.name} ${problem ? 'is failing' : 'waits for a deployment'}`,
    detail: problem ?? 'The platform has the new values, but what runs there still has the old ones. Deploy it.',
    action: 'Open the sync',
    link: syncLink(client.name, name),
    causes: [{ id: `${id}/${problem}` }],
  }));
}
