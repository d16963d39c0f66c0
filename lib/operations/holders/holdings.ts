import { chunks } from '@/lib/base/async';
import { addTo } from '@/lib/base/lists';
import type { Holding, SqlTime } from '@/lib/store/db/database';
import { among, selectAmong } from '@/lib/store/db/sql';
import type { SettledLog } from '@/lib/store/log/read-log';
import type { NamedClient } from '@/lib/store/rights/within-reach';

export type HoldingRow = Pick<Holding, 'actor' | 'digest' | 'client' | 'name' | 'version'> & { at: SqlTime };

const SELECT = 'SELECT actor, digest, client, name, version, at FROM holdings';

/** The holdings of these values, by digest. With `actors`, only theirs. */
export async function holdingsOf(
  log: SettledLog,
  digests: string[],
  actors?: string[],
): Promise<Map<string, HoldingRow[]>> {
  const found = new Map<string, HoldingRow[]>();
  for (const only of actors ? chunks(actors, 500).map((some) => [among('actor', some)]) : [[]])
    for (const holding of await selectAmong<HoldingRow>(log, SELECT, ['digest', digests], ...only))
      addTo(found, holding.digest, holding);
  return found;
}

/** Whether a holding is from one of these clients, and not from an earlier one of that name. */
export function isFrom(clients: Map<string, NamedClient>): (holding: Pick<HoldingRow, 'client' | 'at'>) => boolean {
  const since = new Map([...clients.values()].map(({ name, createdAt }) => [name, Number(createdAt)]));
  return ({ client, at }) => Number(at) >= (since.get(client) ?? Infinity);
}
