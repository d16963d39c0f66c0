// Holders follow from events alone, so no way of reading or writing can leave them out, and the upgrade is a replay.
import { pace } from '@/lib/base/pace';
import type { Sql, SqlTime, SqlValue } from '@/lib/store/db/database';
import { type Condition, insertRows } from '@/lib/store/db/sql';
import { detailsOf, secretNameOf, type StoredEvent } from './event';
import { asRecorded, isAltered, type Place, withRealNames } from './recorded-names';

export interface HolderRow {
  client: string;
  name: string;
  actor: string;
  actorName: string | null;
  /** The newest that it has. */
  version: number;
  /** When it first had that one. */
  at: SqlTime;
  /** It has written the secret, and never read it. */
  onlyWrote: boolean | number | null;
}

export const HOLDER_COLUMNS =
  'h.client, h.name, h.actor, h.actor_name AS "actorName", h.version, h.at, h.only_wrote AS "onlyWrote"';

/** The condition for the holders of a client, or of one of its secrets. The sign after `/` is `0`. */
export function holdersOf(...place: [client: string, name?: string]): Condition {
  const start = place.join('/');
  return ['id > ? AND id < ?', `${start}/`, `${start}0`];
}

const ofNewer = (column: string): string =>
  `${column} = CASE WHEN excluded.version > holders.version THEN excluded.${column} ELSE holders.${column} END`;

const IF_NEWER = {
  mysql: `ON DUPLICATE KEY UPDATE at = IF(VALUES(version) > version, VALUES(at), at),
    actor_name = IF(VALUES(version) > version, VALUES(actor_name), actor_name), version = GREATEST(VALUES(version), version),
    only_wrote = IF(VALUES(only_wrote), only_wrote, NULL)`,
  others: `ON CONFLICT (id) DO UPDATE SET ${['at', 'actor_name', 'version'].map(ofNewer).join(', ')},
    only_wrote = CASE WHEN excluded.only_wrote THEN holders.only_wrote END
    WHERE excluded.version > holders.version OR (holders.only_wrote AND excluded.only_wrote IS NULL)`,
};

export async function storeHolders(sql: Sql, holders: HolderRow[]): Promise<void> {
  const newest = new Map<string, SqlValue[]>();
  const readers = new Set<string>();
  for (const { client, name, actor, actorName, version, at, onlyWrote } of await withRealNames(sql, holders)) {
    const id = `${client}/${name}/${actor}`;
    if (!onlyWrote) readers.add(id);
    if (Number(newest.get(id)?.[1] ?? 0) < version)
      newest.set(id, [id, version, client, name, actor, actorName, new Date(at)]);
  }
  const columns = ['id', 'version', 'client', 'name', 'actor', 'actor_name', 'at', 'only_wrote'];
  await insertRows(
    sql,
    'holders',
    columns,
    [...newest].map(([id, row]) => [...row, readers.has(id) ? null : true]),
    IF_NEWER[sql.dialect === 'mysql' ? 'mysql' : 'others'],
  );
}

/** `holdersOf` for names as an event has them. Their secret may be gone, so only the holders tell the real ones. */
async function heldAt(sql: Sql, ...recorded: [client: string, name?: string]): Promise<Condition[]> {
  const place = recorded.join('/');
  if (!isAltered(place)) return [holdersOf(...recorded)];
  const [condition, ...parameters] = isAltered(recorded[0]) ? ['1 = 1'] : holdersOf(recorded[0]);
  const text = `SELECT DISTINCT client, name FROM holders WHERE ${condition} AND lower(id) LIKE '%sk-cap-%'`;
  return (await sql.all<Place>(text, parameters))
    .filter(({ client, name }) => asRecorded([client, name].slice(0, recorded.length).join('/')) === place)
    .map(({ client, name }) => holdersOf(client, name));
}

const ACTIONS = new Set(['secret.read', 'secret.write', 'secret.purge', 'client.delete']);

/** Takes events in their order. */
export async function noteHolders(sql: Sql, events: StoredEvent[]): Promise<void> {
  const pending: HolderRow[] = [];
  const flush = (): Promise<void> => storeHolders(sql, pending.splice(0));
  // Once removed for good, a name can be used again, and its versions then count from 1.
  async function forget(...place: [client: string, name?: string]): Promise<void> {
    await flush();
    for (const [condition, ...parameters] of await heldAt(sql, ...place))
      await sql.run(`DELETE FROM holders WHERE ${condition}`, parameters);
  }

  for (const event of events) {
    const { action, actor, actorName, client, at } = event;
    if (!client || event.outcome !== 'success' || !ACTIONS.has(action)) continue;
    await pace(true);
    const name = secretNameOf(event);
    const { version, via, renamedFrom, renamedVersion } = detailsOf(event);
    if (action === 'client.delete') await forget(client);
    if (action === 'secret.purge' && version === undefined) await forget(client, name);
    if (action === 'secret.purge' || typeof version !== 'number') continue;

    if (typeof renamedFrom === 'string' && typeof renamedVersion === 'number')
      for (const [condition, ...parameters] of await heldAt(sql, client, renamedFrom)) {
        const text = `SELECT ${HOLDER_COLUMNS} FROM holders h WHERE ${condition} AND version = ?`;
        for (const holder of await sql.all<HolderRow>(text, [...parameters, renamedVersion]))
          pending.push({ ...holder, client, name, version });
      }
    // A copy is a read of its origin, but gives nothing out.
    const onlyWrote = action === 'secret.write';
    if ((onlyWrote || via !== 'copy') && actor.includes(':'))
      pending.push({ client, name, actor, actorName, version, at, onlyWrote });
  }
  await flush();
}
