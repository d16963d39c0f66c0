import { KeywardError } from '@/lib/base/errors';
import { covers, EVERY_CLIENT, scopeOf, type Scope } from '@/lib/pure/access';
import type { ApiKey, Grant, SqlTime } from '@/lib/store/db/database';
import type { Reach } from '@/lib/store/rights/reach';
import { requireGenuine } from '@/lib/store/rights/signed-rows';
import type { Transaction } from '@/lib/store/transaction';

interface Gift extends Scope {
  expiresAt: SqlTime | null;
}

const endOf = ({ expiresAt }: { expiresAt: SqlTime | null }): number =>
  expiresAt === null ? Infinity : Number(expiresAt);

/** Nobody gives more than they manage, or for longer. `manage` is the highest level, so only scope and time can exceed. */
export function requireMayGive({ scopes }: Reach, gift: Gift): void {
  const until = scopes.reduce((latest, held) => (covers(held, gift) ? Math.max(latest, endOf(held)) : latest), 0);
  if (until === 0)
    throw new KeywardError('forbidden', 'That would give access to clients that you do not manage. Ask an admin.');
  if (endOf(gift) <= until) return;
  throw new KeywardError(
    'forbidden',
    `Your own access ends at ${new Date(until).toISOString()}, and what you give must expire by then.`,
    { field: 'expiresAt' },
  );
}

/** With the labels that its client has now, if it is for one client. */
async function widened(tx: Transaction, scope: Scope): Promise<Scope> {
  if (scope.clientId === null) return scope;
  const client = await tx.orm.client.findUniqueOrThrow({ where: { id: scope.clientId } });
  return scopeOf(requireGenuine(tx, 'client', { ...client, id: scope.clientId }));
}

type KeyRights = Pick<ApiKey, 'tier' | 'clientId' | 'monitor' | 'expiresAt' | 'upstreams'>;

/** Whoever issues, widens or reissues a key gives all that it can do, for as long as it lasts. */
export async function requireMayGiveKey(
  tx: Transaction,
  reach: Reach,
  key: KeyRights,
  grants: Grant[] = [],
): Promise<void> {
  if (reach.whole) return;
  if (key.upstreams !== null)
    throw new KeywardError(
      'forbidden',
      'This key may call an upstream, so only an admin can give it or change its limits.',
    );
  if (key.tier !== 'client' || key.monitor || key.clientId === null)
    throw new KeywardError(
      'forbidden',
      'You can give only a client key that is bound to a client which you manage, and reads no metrics.',
    );
  for (const gift of [{ ...EVERY_CLIENT, clientId: key.clientId, expiresAt: null }, ...grants]) {
    const expiresAt = endOf(gift) < endOf(key) ? gift.expiresAt : key.expiresAt;
    requireMayGive(reach, { ...(await widened(tx, gift)), expiresAt });
  }
}
