// A name enters the ledger before its request leaves. So after a kill it is still known to be ours, and a value is
// taken to be on the platform from that moment until the platform has accepted another.
import { chunks } from '@/lib/base/async';
import { addTo } from '@/lib/base/lists';
import { SECOND } from '@/lib/base/time';
import { newId } from '@/lib/pure/crypto/id';
import type { Written } from '@/lib/pure/platforms/plan-push';
import type { Connection, SqlValue, SyncCopy, SyncValue } from '@/lib/store/db/database';
import { insertRows, runAmong, updateColumn, type Condition, type List } from '@/lib/store/db/sql';
import { NO_VALUE, unknownDigest } from '@/lib/store/keyring/digests';
import type { Transaction } from '@/lib/store/transaction';

/** Twice as long as Keyward waits for an answer. */
export const DOUBT = 30 * SECOND;

interface Named {
  id: string;
}

/** One name of a request. Without `digest` it is deleted. */
export interface Line {
  key: string;
  name: string;
  digest?: string;
  /** The value and its parts. */
  carries: Pick<SyncValue, 'name' | 'digest'>[];
  /** What the ledger had. */
  before: Written | undefined;
}

export const keyIn = ({ id, syncId }: SyncCopy): string => id.slice(syncId.length + 1);
const idsOf = ({ id }: Named, keys: string[]): List => ['id', keys.map((key) => `${id}/${key}`)];
const keysOf = (lines: { key: string }[]): string[] => lines.map(({ key }) => key);
const of = ({ id }: Named): Condition => ['sync_id = ?', id];

export async function readLedger({ orm }: Connection, { id }: Named): Promise<Map<string, Written>> {
  return new Map((await orm.syncCopy.findMany({ where: { syncId: id } })).map((copy) => [keyIn(copy), copy]));
}

/** For each copy, the names of the secrets whose values it was accepted with. */
export async function readCarried({ orm }: Connection, { id }: Named): Promise<Map<string, string[]>> {
  const where = { syncId: id, state: { in: ['stored', 'live'] } };
  const carried = new Map<string, string[]>();
  for (const { copy, name } of await orm.syncValue.findMany({ where, select: { copy: true, name: true } }))
    addTo(carried, copy, name);
  return carried;
}

/** A name with nothing beside it leaves the ledger. */
async function putCopies({ sql }: Transaction, sync: Named, copies: [key: string, copy?: Written][]): Promise<void> {
  await runAmong(
    sql,
    'DELETE FROM sync_copies',
    idsOf(
      sync,
      copies.map(([key]) => key),
    ),
  );
  const rows = copies.flatMap(([key, copy]) =>
    copy ? [[`${sync.id}/${key}`, sync.id, copy.name, copy.digest, copy.stamp, copy.doubtUntil]] : [],
  );
  await insertRows(sql, 'sync_copies', ['id', 'sync_id', 'name', 'digest', 'stamp', 'doubt_until'], rows);
}

async function addValues(
  tx: Transaction,
  sync: Named,
  state: string,
  lines: Pick<Line, 'key' | 'carries'>[],
): Promise<string[]> {
  const rows = lines.flatMap(({ key, carries }) =>
    carries.map(({ name, digest }): [string, ...SqlValue[]] => [newId(), sync.id, key, name, digest, state, tx.now]),
  );
  await insertRows(tx.sql, 'sync_values', ['id', 'sync_id', 'copy', 'name', 'digest', 'state', 'at'], rows);
  return rows.map(([id]) => id);
}

/** Before the request. It returns what `noteRefused` needs. */
export async function noteSending(tx: Transaction, sync: Named, lines: Line[]): Promise<string[]> {
  const doubtUntil = new Date(Number(tx.now) + DOUBT);
  await putCopies(
    tx,
    sync,
    lines.map(({ key, name }) => [key, { name, digest: null, stamp: null, doubtUntil }]),
  );
  // Attempts that keep getting no answer must not pile up.
  const earlier = await tx.orm.syncValue.findMany({ where: { syncId: sync.id, state: 'sending' } });
  const noted = new Set(earlier.map(({ copy, name, digest }) => [copy, name, digest].join()));
  const fresh = lines.map(({ key, carries }) => ({
    key,
    carries: carries.filter(({ name, digest }) => !noted.has([key, name, digest].join())),
  }));
  return addValues(tx, sync, 'sending', fresh);
}

export async function noteRefused(tx: Transaction, sync: Named, lines: Line[], valueIds: string[]): Promise<void> {
  await putCopies(
    tx,
    sync,
    lines.map(({ key, before }) => [key, before]),
  );
  await runAmong(tx.sql, 'DELETE FROM sync_values', ['id', valueIds]);
}

/** `sentAt` is when the request left. Where a value waits for a deployment, the earlier ones stay until then. */
export async function noteAccepted(
  tx: Transaction,
  sync: Named,
  lines: Line[],
  { sentAt, deploys }: { sentAt: Date; deploys: boolean },
): Promise<void> {
  const copies = lines.map(({ key, name, digest = null, before }): [string, Written?] => {
    const doubtUntil = before?.doubtUntil && before.doubtUntil > sentAt ? before.doubtUntil : null;
    return digest === null && !doubtUntil ? [key] : [key, { name, digest, stamp: null, doubtUntil }];
  });
  await putCopies(tx, sync, copies);
  const end = deploys ? `UPDATE sync_values SET state = 'replaced'` : 'DELETE FROM sync_values';
  await runAmong(tx.sql, end, ['copy', keysOf(lines)], of(sync));
  await addValues(tx, sync, deploys ? 'stored' : 'live', lines);
  if (deploys) await tx.orm.sync.update({ where: { id: sync.id }, data: { deployment: 'due', deployedUpTo: null } });
}

/** A name that was taken over is no longer that of another sync with the same target. */
export async function takeFromOthers(
  { orm, sql }: Transaction,
  { id, destination }: Named & { destination: string },
  lines: Line[],
): Promise<void> {
  const keys = keysOf(lines.filter(({ before }) => !before));
  if (keys.length === 0) return;
  for (const other of await orm.sync.findMany({ where: { destination, id: { not: id } }, select: { id: true } })) {
    await runAmong(sql, 'DELETE FROM sync_copies', idsOf(other, keys));
    await runAmong(sql, 'DELETE FROM sync_values', ['copy', keys], of(other));
    await orm.sync.update({ where: other, data: { tag: null } });
  }
}

/** For a worker that was taken for dead, and whose request may have arrived after those of its successor. */
export async function doubtCopies({ orm, now }: Transaction, sync: Named, lines: Line[]): Promise<void> {
  for (const ids of chunks(
    keysOf(lines).map((key) => `${sync.id}/${key}`),
    500,
  ))
    await orm.syncCopy.updateMany({ where: { id: { in: ids } }, data: { doubtUntil: now } });
  await orm.sync.updateMany({ where: { id: sync.id }, data: { tag: null } });
}

/** Names under which the platform has something else. It may be the very value that is being replaced. */
export async function noteForeign(
  tx: Transaction,
  sync: Named,
  found: { key: string; names: string[] }[],
): Promise<void> {
  await tx.orm.syncValue.deleteMany({ where: { syncId: sync.id, state: 'foreign' } });
  const lines = found.map(({ key, names }) => ({
    key,
    carries: names.map((name) => ({ name, digest: unknownDigest('') })),
  }));
  await addValues(tx, sync, 'foreign', lines);
}

export function noteStamps({ sql }: Transaction, { id }: Named, stamps: [key: string, stamp: string][]): Promise<void> {
  return updateColumn(
    sql,
    'sync_copies',
    'stamp',
    stamps.map(([key, stamp]) => [`${id}/${key}`, stamp]),
  );
}

export async function noteDeployed({ orm, now }: Transaction, { id }: Named): Promise<void> {
  await orm.syncValue.deleteMany({ where: { syncId: id, state: 'replaced' } });
  await orm.syncValue.updateMany({ where: { syncId: id, state: 'stored' }, data: { state: 'live', at: now } });
  await orm.sync.update({ where: { id }, data: { deployment: null, deployedUpTo: null } });
}

/** After a restore a platform may have newer values. Where no stamp can show that, every copy may have one. */
export async function doubtRestored({ orm }: Transaction): Promise<void> {
  await orm.syncCopy.updateMany({
    where: { OR: [{ stamp: null }, { stamp: NO_VALUE }] },
    data: { stamp: unknownDigest('restored') },
  });
  await orm.sync.updateMany({ data: { tag: null } });
}
