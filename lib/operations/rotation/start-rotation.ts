import { KeywardError } from '@/lib/base/errors';
import { reached } from '@/lib/base/points';
import { DAY, isWithinLast } from '@/lib/base/time';
import { newIdAfter } from '@/lib/pure/crypto/id';
import { prepareMasterSeal } from '@/lib/pure/crypto/master-key';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';
import { about } from '@/lib/store/chain/event';
import type { Rotation } from '@/lib/store/db/database';
import { nextVersion, withNewCurrentKey } from '@/lib/store/keyring/keyring';
import { allow } from '@/lib/store/rights/allow';
import { nameOf, type Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { latestRotation, newProgress, progressOf, refuseIfUnderWay, toRotationRecord } from './progress';

interface Request {
  dryRun: boolean;
  skipUnreadable: boolean;
  reason: string;
}

export function isRecentDryRun(rotation: Rotation | null, current: number): rotation is Rotation {
  return (
    rotation !== null &&
    rotation.dryRun &&
    rotation.state === 'done' &&
    rotation.fromVersion === current &&
    isWithinLast(DAY, rotation.createdAt)
  );
}

/** People and the schedule rotate only after a dry run. A program with an admin key decides that for itself. */
async function requireDryRun(tx: Transaction, { skipUnreadable }: Request): Promise<void> {
  const latest = await latestRotation(tx.orm);
  if (!isRecentDryRun(latest, tx.keyring.current)) throw new KeywardError('conflict', 'Make a dry run first.');
  if (progressOf(latest).unreadableCount > 0 && !skipUnreadable) {
    throw new KeywardError(
      'conflict',
      'The dry run found values that do not decrypt. Mend them and run it again, or choose to skip them.',
    );
  }
}

/** Stores the new key and the rotation together, and leaves the re-encrypting to a worker. */
export async function startRotation(store: Store, caller: Caller, request: Request): Promise<RotationRecord> {
  const { dryRun, skipUnreadable, reason } = request;
  const action = dryRun ? 'rotation.dryrun' : 'rotation.start';
  await allow(store, caller, action);
  const seal = dryRun ? undefined : await prepareMasterSeal(store.masterKey);
  const progress = await newProgress(store.db.sql);
  const rotation = await write(store, async (tx) => {
    await refuseIfUnderWay(tx.orm);
    if (!dryRun && (caller.kind === 'user' || caller.kind === 'system')) await requireDryRun(tx, request);
    const versions = { fromVersion: tx.keyring.current, toVersion: nextVersion(tx.keyring) };
    if (seal) await tx.saveKeyring(withNewCurrentKey(tx.keyring), seal);
    const data = {
      id: newIdAfter((await latestRotation(tx.orm))?.id),
      state: 'running',
      dryRun,
      skipUnreadable,
      reason,
      ...versions,
      progress,
      startedBy: nameOf(caller),
      createdAt: tx.now,
    };
    tx.record(caller, { action, ...about.rotation(data), details: { ...versions, reason, skipUnreadable } });
    return tx.orm.rotation.create({ data });
  });
  reached('rotation: key stored');
  store.rotationBell.ring();
  return toRotationRecord(rotation);
}
