import { plural } from '@/lib/base/text';
import { ago, DAY, fromNow } from '@/lib/base/time';
import type { Found } from '@/lib/store/kind';
import type { Store } from '@/lib/store/store';
import { whereActive } from './key-record';

const UNUSED_DAYS = 90;

export async function aboutKeys({ db: { orm } }: Store): Promise<Found[]> {
  const expiring = await orm.apiKey.findMany({
    where: { revokedAt: null, expiresAt: { gt: new Date(), lt: fromNow(7 * DAY) } },
    orderBy: { expiresAt: 'asc' },
    take: 100,
  });
  const since = ago(UNUSED_DAYS * DAY);
  // Two queries, because each is one range of an index and their union is not.
  const lastUsed = (lastUsedAt: { lt: Date } | null): Promise<typeof expiring> =>
    orm.apiKey.findMany({
      where: { ...whereActive(), lastUsedAt, createdAt: { lt: since } },
      orderBy: [{ lastUsedAt: 'asc' }, { createdAt: 'asc' }],
      take: 100,
    });
  const unused = [...(await lastUsed({ lt: since })), ...(await lastUsed(null))].slice(0, 100);
  const concern = (id: string, [first, ...others]: typeof unused, what: string, advice: string): Found =>
    first && {
      id,
      causes: [first, ...others].map((key) => ({ id: key.id, name: key.label })),
      urgent: false,
      title: `${others.length === 99 ? 'At least ' : ''}${plural(others.length + 1, 'API key')} ${what}`,
      detail: `${first.label}${others.length > 0 ? ' is the first' : ''}. ${advice}`,
      action: 'Open the key',
      link: `/keys/${first.id}`,
    };
  return [
    concern('expiring-keys', expiring, 'will expire within a week', 'Reissue it if it is still needed.'),
    concern('unused-keys', unused, `went unused for ${UNUSED_DAYS} days`, 'Revoke it if nothing needs it.'),
  ];
}
