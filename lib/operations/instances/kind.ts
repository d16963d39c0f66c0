import { ago, MINUTE, SECOND } from '@/lib/base/time';
import type { ActionEntry, Found } from '@/lib/store/kind';
import type { Kind, Store } from '@/lib/store/store';
import { forgetInstances, SILENT_AFTER } from './instance-row';
import { storeSignsOfLife } from './report-instance';

const actions = {
  'instance.report': ['reported a running program of', 'report a running program of', 'read'],
} satisfies Record<string, ActionEntry>;

async function aboutFailures({ db }: Store): Promise<Found[]> {
  const failing = {
    some: { failedTag: { not: null }, seenAt: { gt: ago(SILENT_AFTER) }, actor: { not: { startsWith: 'user:' } } },
  };
  const clients = await db.orm.client.findMany({ where: { instances: failing }, orderBy: { name: 'asc' }, take: 20 });
  return clients.map(({ id, name }) => ({
    id: `failed-restart:${id}`,
    urgent: true,
    title: `A program of ${name} has failed on its new values`,
    detail: 'It runs with the values that worked, and the instances that had not restarted yet are waiting.',
    action: 'See what is running',
    link: `/clients/${name}#instances`,
  }));
}

export const instancesKind: Kind<'instance' | 'snapshot', typeof actions> = {
  actions,
  tables: { instance: {}, snapshot: {} },
  targets: {},
  concerns: [aboutFailures],
  jobs: () => [
    { name: 'signs of life', every: 30 * SECOND, run: storeSignsOfLife },
    { name: 'old instances', every: 10 * MINUTE, run: forgetInstances },
  ],
  client: { beforeChange: null, beforeDeletion: null },
};
