import { pace } from '@/lib/base/pace';
import type { Holding, SqlTime } from '@/lib/store/db/database';
import type { SettledLog } from '@/lib/store/log/read-log';
import type { NamedClient } from '@/lib/store/rights/within-reach';

export type HoldingRow = Pick<Holding, 'actor' | 'digest' | 'client' | 'name' | 'version'> & { at: SqlTime };

const SLICE = 2000;
const SELECT = 'SELECT actor, digest, client, name, version, at FROM holdings';

/** All that an actor has had, in slices. */
export async function* walkHoldings(log: SettledLog, actor: string): AsyncGenerator<HoldingRow[]> {
  for (let after: string | undefined = ''; after !== undefined; await pace()) {
    const text = `${SELECT} WHERE actor = ? AND digest > ? ORDER BY digest LIMIT ${SLICE}`;
    const rows: HoldingRow[] = await log.all(text, [actor, after]);
    const last = (after = rows[SLICE - 1]?.digest);
    yield rows.filter(({ digest }) => digest !== last);
    // It may have had that value in more places than the slice had room for.
    if (last) yield await log.all(`${SELECT} WHERE actor = ? AND digest = ?`, [actor, last]);
  }
}

export function holdingsOf(log: SettledLog, digest: string): Promise<HoldingRow[]> {
  return log.all(`${SELECT} WHERE digest = ?`, [digest]);
}

/** Whether a holding is from one of these clients, and not from an earlier one of that name. */
export function isFrom(clients: Map<string, NamedClient>): (holding: HoldingRow) => boolean {
  const since = new Map([...clients.values()].map(({ name, createdAt }) => [name, Number(createdAt)]));
  return ({ client, at }) => Number(at) >= (since.get(client) ?? Infinity);
}
