import { KeywardError } from '@/lib/base/errors';
import { pace } from '@/lib/base/pace';
import { reached } from '@/lib/base/points';
import type { RotationState } from '@/lib/pure/schemas/rotation';
import { about } from '@/lib/store/chain/event';
import type { Lease, Rotation } from '@/lib/store/db/database';
import {
  envelopeColumns,
  readEnvelopes,
  storeIfUnchanged,
  type EnvelopeColumn,
  type EnvelopeRow,
  type Resealed,
} from '@/lib/store/keyring/envelope-columns';
import { withNewCurrentKey, type Keyring } from '@/lib/store/keyring/keyring';
import { isSameValue, openPlaintext, sealValue } from '@/lib/store/keyring/seal-value';
import { endLease, holds } from '@/lib/store/processes/lease';
import { SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring, write } from '@/lib/store/write';
import { describeUnreadable } from './describe-unreadable';
import { progressOf, startOfPass, type Progress } from './progress';

const LISTED_UNREADABLE = 200;
/** A step ends after this long, or sooner once it has this many envelopes to store. */
const STEP = { ms: 100, envelopes: 400 };

interface Step {
  store: Store;
  keyring: Keyring;
  /** In a dry run, the keyring with a new key that is never stored. */
  rehearsal: Keyring | undefined;
  column: EnvelopeColumn;
  progress: Progress;
  resealed: Resealed[];
}

function rehearse(rehearsal: Keyring, plaintext: string, context: string): KeywardError | undefined {
  const opened = openPlaintext(rehearsal, sealValue(rehearsal, plaintext, context), context);
  return isSameValue(opened, { plaintext })
    ? undefined
    : new KeywardError('does_not_decrypt', 'It did not survive re-encryption.');
}

function visit(
  { keyring, rehearsal, column: { table }, progress, resealed }: Step,
  row: EnvelopeRow,
): KeywardError | undefined {
  progress.afterId = row.id;
  if (progress.verifying) progress.verified++;
  else {
    progress.total = Math.max(progress.total, ++progress.processed);
    progress.tables[table] = (progress.tables[table] ?? 0) + 1;
    progress.versions[row.keyVersion] = (progress.versions[row.keyVersion] ?? 0) + 1;
  }
  const opened = openPlaintext(keyring, row.value, row.context);
  if ('problem' in opened) return opened.problem;
  if (rehearsal) return rehearse(rehearsal, opened.plaintext, row.context);
  if (opened.keyVersion !== keyring.current || row.keyVersion !== keyring.current)
    resealed.push({ id: row.id, before: row.value, after: sealValue(keyring, opened.plaintext, row.context) });
  return undefined;
}

/** Returns whether the column has been walked to its end. */
async function walk(step: Step): Promise<boolean> {
  const { store, column, progress } = step;
  const started = performance.now();
  while (performance.now() - started < STEP.ms && step.resealed.length < STEP.envelopes) {
    const rows = await readEnvelopes(store.db.sql, column, progress.afterId);
    if (rows.length === 0) return true;
    for (const row of rows) {
      const problem = visit(step, row);
      if (problem && ++progress.unreadableCount <= LISTED_UNREADABLE)
        progress.unreadable.push(await describeUnreadable(store.kinds, store.db.orm, column.table, row.id, problem));
      await pace();
    }
  }
  return false;
}

/** Moves on from a finished column: to the next, to verification, or to the end. */
function moveOn(rotation: Rotation, progress: Progress, nextTable: string | undefined): RotationState {
  if (nextTable) {
    Object.assign(progress, { table: nextTable, afterId: '' });
    return progress.verifying ? 'verifying' : 'running';
  }
  progress.total = progress.processed;
  if (rotation.dryRun) return 'done';
  if (!progress.verifying) {
    Object.assign(progress, startOfPass(), { verifying: true });
    return 'verifying';
  }
  if (rotation.rollingBack) return 'rolled_back';
  return progress.unreadableCount > 0 && !rotation.skipUnreadable ? 'failed' : 'done';
}

/**
 * One short step of a rotation. The cryptography happens outside the write lock, and the result is stored only if the lease
 * holds and the keyring has not changed meanwhile. A step can therefore be dropped or repeated at any point.
 */
export async function advanceRotation(store: Store, rotation: Rotation, lease: Lease): Promise<void> {
  const started = performance.now();
  const keyring = await freshKeyring(store);
  const progress = progressOf(rotation);
  const index = envelopeColumns.findIndex(({ table }) => table === progress.table);
  const column = envelopeColumns[index];
  if (!column)
    throw new KeywardError('malformed', `The rotation stands in the unknown table ${progress.table}. Roll it back.`);
  const step: Step = {
    store,
    keyring,
    rehearsal: rotation.dryRun ? withNewCurrentKey(keyring) : undefined,
    column,
    progress,
    resealed: [],
  };
  const state = (await walk(step)) ? moveOn(rotation, progress, envelopeColumns[index + 1]?.table) : rotation.state;
  const finished = state !== 'running' && state !== 'verifying';
  // A dry run does all of a rotation's cryptography and none of its writing. `npm run bench` checks this factor.
  progress.estimatedMs += 1.4 * (performance.now() - started);

  await write(store, async (tx) => {
    if (tx.keyring.current !== keyring.current || !(await holds(tx, lease))) return;
    const data = { state, progress: JSON.stringify(progress), finishedAt: finished ? tx.now : null };
    await tx.orm.rotation.updateMany({ where: { id: rotation.id }, data });
    await storeIfUnchanged(tx.sql, column, keyring.current, step.resealed);
    reached(`rotation: ${state}, uncommitted`);
    if (!finished) return;
    await endLease(tx, lease.id);
    const details = {
      state,
      envelopes: progress.processed,
      verified: rotation.dryRun ? undefined : progress.verified,
      unreadable: progress.unreadableCount,
    };
    tx.record(SYSTEM, {
      action: 'rotation.finish',
      ...about.rotation(rotation),
      outcome: state === 'failed' ? 'failed' : 'success',
      details,
    });
  });
}
