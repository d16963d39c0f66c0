import { batchedLookUp, ignore } from '@/lib/base/async';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { ago, fromNow } from '@/lib/base/time';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { InstanceReport, ReportAnswer } from '@/lib/pure/schemas/instances';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { createCounts } from '@/lib/store/counts/counts';
import type { Sql } from '@/lib/store/db/database';
import { countUpTo, insertRows, placeholders } from '@/lib/store/db/sql';
import { allowOnClient } from '@/lib/store/rights/allow';
import { actorOf, type Caller } from '@/lib/store/rights/caller';
import type { ClientState } from '@/lib/store/rights/find-client';
import { oncePerStore, type Store } from '@/lib/store/store';
import type { SqlTransaction } from '@/lib/store/transaction';
import { type InstanceRow, INSTANCES, SILENT_AFTER } from './instance-row';
import { takeSnapshot } from './snapshots';
import { decideTurn, LONGEST_TURN } from './turns';

// A report is no audit event. One that says nothing new waits in memory, and needs no write of its own.

type Reported = Pick<
  InstanceRow,
  'id' | 'clientId' | 'actor' | 'host' | 'program' | 'revision' | 'tag' | 'failedTag' | 'watches'
>;

const stateOf = oncePerStore(({ db }) => ({
  lookUp: batchedLookUp('id', (ids) =>
    db.direct.sql.all<InstanceRow>(`${INSTANCES} WHERE id IN (${placeholders(ids.length)})`, ids),
  ),
  signs: createCounts<{ id: string; at: number }>(
    ({ id }) => id,
    (earlier, later) => (earlier.at = later.at),
  ),
}));

/** Stores when the instances were last seen. Those of one commit share the earliest of their times. */
export async function storeSignsOfLife(store: Store): Promise<void> {
  const { signs } = stateOf(store);
  if (signs.size() === 0) return;
  await signs.drain(async (some) => {
    const at = new Date(Math.min(...some.map((sign) => sign.at)));
    const text = `UPDATE instances SET seen_at = ? WHERE seen_at < ? AND id IN (${placeholders(some.length)})`;
    await store.writeShared(({ sql }) => sql.run(text, [at, at, ...some.map(({ id }) => id)]).then(ignore));
  });
}

function isNews(row: InstanceRow | undefined, reported: Reported, inTurn = false): boolean {
  if (!row || (row.turnUntil !== null && !inTurn) || Date.now() - Number(row.seenAt) > SILENT_AFTER / 2) return true;
  const stored = { ...row, watches: Boolean(row.watches) };
  return (Object.keys(reported) as (keyof Reported)[]).some((field) => stored[field] !== reported[field]);
}

/** Silent ones make room first. */
async function hasRoom(sql: Sql, clientId: string): Promise<boolean> {
  const isFull = async (): Promise<boolean> =>
    (await countUpTo(sql, LIMITS.instances, 'instances WHERE client_id = ?', [clientId])) === LIMITS.instances;
  if (!(await isFull())) return true;
  await sql.run('DELETE FROM instances WHERE client_id = ? AND seen_at < ?', [clientId, ago(SILENT_AFTER)]);
  return !(await isFull());
}

const COLUMNS =
  'id client_id actor host program revision tag failed_tag watches started_at seen_at turn_until turn_tag'.split(' ');

/** It shares its commit with other requests, so a refusal is returned and not thrown. */
async function storeReport(
  tx: SqlTransaction,
  reported: Reported,
  { wants, inTurn }: InstanceReport,
): Promise<ReportAnswer | KeywardError> {
  const { sql, now } = tx;
  const { id, clientId, actor, host, program, revision, tag, failedTag, watches } = reported;
  const [client] = await sql.all<ClientState>(
    'SELECT id, revision, updated_at AS "updatedAt" FROM clients WHERE id = ?',
    [clientId],
  );
  if (!client) return new KeywardError('not_found', 'That client has just been deleted.');
  const [before] = await sql.all<InstanceRow>(`${INSTANCES} WHERE id = ?`, [id]);
  if (!before && !(await hasRoom(sql, clientId)))
    return new KeywardError('conflict', 'A client is limited to 10,000 running instances.');
  for (const one of [tag ?? undefined, wants]) await takeSnapshot(tx, client, one);

  const answer: ReportAnswer = wants ? await decideTurn(sql, reported, wants) : {};
  const kept = [
    inTurn && before?.turnUntil ? new Date(before.turnUntil) : null,
    failedTag ? null : (before?.turnTag ?? null),
  ];
  const turn = answer.turn === 'go' ? [fromNow(LONGEST_TURN), wants ?? null] : kept;
  const startedAt = before?.revision === revision ? new Date(before.startedAt) : now;
  await sql.run('DELETE FROM instances WHERE id = ?', [id]);
  await insertRows(sql, 'instances', COLUMNS, [
    [id, clientId, actor, host, program, revision, tag, failedTag, watches, startedAt, now, ...turn],
  ]);
  return answer;
}

/** Takes what a `keyward run` says of itself, and answers if it asks for a turn. */
export async function reportInstance(
  store: Store,
  caller: Caller,
  report: ClientRef & InstanceReport,
): Promise<ReportAnswer> {
  const { id: clientId } = await allowOnClient(store, caller, 'instance.report', about.client(report.client));
  // Lists show the id, and only the token lets anyone speak for the instance.
  const id = sha256Hex(`${clientId}/${report.token}`).slice(0, 32);
  if (report.ended) {
    await store.writeShared(({ sql }) => sql.run('DELETE FROM instances WHERE id = ?', [id]).then(ignore));
    return {};
  }
  const { host, program, watches, revision = null, tag = null, failedTag = null, wants } = report;
  const reported = { id, clientId, actor: actorOf(caller).actor, host, program, revision, tag, failedTag, watches };
  const { lookUp, signs } = stateOf(store);
  if (!isNews(await lookUp(id), reported, report.inTurn)) {
    signs.add({ id, at: Date.now() });
    const answer: ReportAnswer = wants ? await decideTurn(store.db.direct.sql, reported, wants) : {};
    // A turn is given only under the lock.
    if (answer.turn !== 'go') return answer;
  }
  let outcome: ReportAnswer | KeywardError = {};
  await store.writeShared(async (tx) => void (outcome = await storeReport(tx, reported, report)));
  if (isKeywardError(outcome)) throw outcome;
  return outcome;
}
