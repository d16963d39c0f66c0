// A history is more than the events with its target. A secret had other names, and a client reads what others store.
import { pace } from '@/lib/base/pace';
import type { AuditFilter } from '@/lib/pure/schemas/audit';
import { detailsOf, type StoredEvent } from '@/lib/store/chain/event';
import { asRecorded } from '@/lib/store/chain/recorded-names';
import { selectEvents } from '@/lib/store/chain/select-events';
import { indexedBy } from '@/lib/store/db/sql';
import type { SettledLog } from '@/lib/store/log/read-log';
import { lookUpClient } from '@/lib/store/rights/find-client';
import type { Reach } from '@/lib/store/rights/reach';
import { keepReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { planFilter } from './event-query';
import { END, type Strand } from './event-times';

const MOST_STRANDS = 40;
/** Before that write there may be refusals, and reads of an included secret of the name. */
const LOOKED_AT = 200;
const RENAMING_ACTIONS = ['secret.write', 'secret.restore'];

export function formerTargetOf(event: StoredEvent): string | undefined {
  const former = RENAMING_ACTIONS.includes(event.action) && detailsOf(event).renamedFrom;
  return typeof former === 'string' ? `secret:${event.client}/${former}` : undefined;
}

/** The client of a filter for a client or a secret, and that secret's name. */
function placeOf({ target = '' }: AuditFilter): { client?: string; name?: string } {
  const [, client, name] = /^(?:client:([^/]+)|secret:([^/]+)\/(.+))$/.exec(target)?.filter(Boolean) ?? [];
  return { client, name };
}

interface Search {
  /** The creation of the client. */
  since: number;
  archived: StoredEvent[];
}

/** Some of a target's events from `from` on, with its next write among them. That is nearly always one of the first. */
async function upToNextWrite(sql: SettledLog, target: string, from: number): Promise<StoredEvent[]> {
  const next = await selectEvents(
    sql,
    `${indexedBy(sql, 'audit_events_target_seq_idx')} WHERE target = ? AND seq >= ? ORDER BY seq LIMIT ${LOOKED_AT}`,
    [target, from],
  );
  const hasWrite = next.some(({ action, outcome }) => RENAMING_ACTIONS.includes(action) && outcome === 'success');
  if (hasWrite || next.length < LOOKED_AT) return next;
  for (const action of RENAMING_ACTIONS) {
    const [rest, parameters] = (await planFilter(sql, { target, action, outcome: 'success' }))({ from, to: END }, {});
    next.push(...(await selectEvents(sql, `${rest} ORDER BY seq LIMIT 1`, parameters)));
  }
  return next;
}

/** A name that is renamed to was free. So a renaming is the first write to it, or the first after a deletion. */
async function renamingsTo(sql: SettledLog, target: string, { since, archived }: Search): Promise<StoredEvent[]> {
  const [rest, parameters] = (await planFilter(sql, { target, action: 'secret.delete' }))({ from: 0, to: END }, {});
  const deletions = await selectEvents(sql, `${rest} ORDER BY seq DESC LIMIT ${MOST_STRANDS}`, parameters);
  const found = archived.filter((event) => event.target === target);
  for (const after of new Set([0, since, ...deletions.map(({ seq }) => seq)])) {
    found.push(...(await upToNextWrite(sql, target, after + 1)).filter(formerTargetOf));
    await pace();
  }
  return found;
}

/** Each name of a secret, with the event up to which it counts. */
async function namesOf(sql: SettledLog, target: string, search: Search): Promise<Map<string, number>> {
  const ends = new Map([[target, END]]);
  const queue = [target];
  for (const name of queue)
    for (const event of await renamingsTo(sql, name, search)) {
      const former = formerTargetOf(event);
      const counts = former && event.seq < (ends.get(name) ?? 0) && event.seq > (ends.get(former) ?? 0);
      if (!counts || queue.length === MOST_STRANDS) continue;
      ends.set(former, event.seq);
      queue.push(former);
    }
  return ends;
}

/** The clients that one includes, or has included. */
async function homesOf(sql: SettledLog, client: string): Promise<string[]> {
  const present = await sql.all<{ name: string }>(
    `SELECT h.name FROM clients c JOIN includes i ON i.client_id = c.id JOIN clients h ON h.id = i.included_id
     WHERE c.name = ?`,
    [client],
  );
  const [rest, parameters] = (await planFilter(sql, { target: `client:${client}`, action: 'client.include' }))(
    { from: 0, to: END },
    {},
  );
  const changes = await selectEvents(sql, `${rest} ORDER BY seq DESC LIMIT ${MOST_STRANDS}`, parameters);
  const former = changes.flatMap((event) => detailsOf(event).before ?? []).map(String);
  return [...new Set([...present.map(({ name }) => name), ...former])].slice(0, MOST_STRANDS);
}

/** The first strand is the filter itself. `archived` are renamings that have left the table. */
export async function strandsOf(
  store: Store,
  sql: SettledLog,
  filter: AuditFilter,
  { reach, archived = [] }: { reach?: Reach; archived?: StoredEvent[] } = {},
): Promise<Strand[]> {
  const { client, name } = placeOf(filter);
  const strands: Strand[] = [filter];
  if (!client || (reach && (await keepReached(store, reach, [client], String)).length === 0)) return strands;
  const since = Number((await lookUpClient(sql, client))?.firstSeq ?? 0);
  if (name)
    for (const [target, before] of await namesOf(sql, asRecorded(filter.target ?? ''), { since, archived }))
      if (before !== END) strands.push({ ...filter, target, before });

  // A new client may have the name of a deleted one, whose reads are not its own.
  for (const home of await homesOf(sql, client))
    strands.push({ ...filter, target: name ? `secret:${home}/${name}` : `client:${home}`, through: client, since });
  return strands;
}
