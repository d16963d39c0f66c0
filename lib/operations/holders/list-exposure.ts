import { pace } from '@/lib/base/pace';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import { cursorAt, type ExposedValue, type ExposureQuery } from '@/lib/pure/schemas/holders';
import type { Holding } from '@/lib/store/chain/note-holders';
import { where } from '@/lib/store/db/sql';
import { readLog } from '@/lib/store/log/read-log';
import { allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Reach } from '@/lib/store/rights/reach';
import { keepReached, whereClientReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { isCurrent } from './same-value';

const SLICE = 250;

type Row = Pick<Holding, 'client' | 'name' | 'version' | 'at'> & { clientId: string; newest: number };

/** The first values after a cursor that an actor holds and that are still current, by client and name. */
export async function findExposure(
  store: Store,
  reach: Reach,
  { actor, cursor = '', limit }: ExposureQuery,
): Promise<ExposedValue[]> {
  const log = await readLog(store);
  const found: ExposedValue[] = [];
  for (let [client = '', name = ''] = cursor.split('/'); ; await pace()) {
    const [conditions, parameters] = where(
      ['h.actor = ? AND h.client >= ? AND (h.client > ? OR h.name > ?)', actor, client, client, name],
      ['c.name = h.client AND s.client_id = c.id AND s.name = h.name AND s.deleted_at IS NULL'],
      whereClientReached(reach, 'c.id', 'id'),
    );
    // CROSS JOIN makes SQLite start from the actor.
    const rows = await log.all<Row>(
      `SELECT h.client, h.name, h.version, h.at, c.id AS "clientId", s.version AS newest
       FROM holders h CROSS JOIN clients c CROSS JOIN secrets s ${conditions} ORDER BY h.client, h.name LIMIT ${SLICE}`,
      parameters,
    );
    for (const row of await keepReached(store, reach, rows, (one) => one.client)) {
      if (!(await isCurrent(store, row, row.version))) continue;
      found.push({ client: row.client, name: row.name, version: row.version, at: new Date(row.at).toISOString() });
      if (found.length === limit) return found;
    }
    const last = rows[SLICE - 1];
    if (!last) return found;
    ({ client, name } = last);
  }
}

/** What must be changed if this actor has leaked. A member gets the values of the clients that they manage. */
export async function listExposure(store: Store, caller: Caller, query: ExposureQuery): Promise<Page<ExposedValue>> {
  const reach = await allowSomewhere(store, caller, 'audit.view');
  const found = await findExposure(store, reach, { ...query, limit: query.limit + 1 });
  return toPage(found, query.limit, ({ client, name }) => cursorAt(`${client}/${name}`));
}
