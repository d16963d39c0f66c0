import { KeywardError } from '@/lib/base/errors';
import { prepareMasterSeal } from '@/lib/pure/crypto/master-key';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';
import { about } from '@/lib/store/chain/event';
import type { Rotation } from '@/lib/store/db/database';
import { withCurrentKey } from '@/lib/store/keyring/keyring';
import { endLease } from '@/lib/store/processes/lease';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { findRotation, newProgress, progressOf, refuseIfUnderWay, ROTATION_LEASE, toRotationRecord } from './progress';

type Change = (rotation: Rotation, tx: Transaction) => Partial<Rotation> | Promise<Partial<Rotation>>;

/** Ending the lease makes the worker drop the batch that it has in hand. */
async function steer(
  store: Store,
  caller: Caller,
  id: string,
  action: AuditAction,
  change: Change,
): Promise<RotationRecord> {
  const changed = await write(store, async (tx) => {
    const rotation = await findRotation(tx.orm, id);
    const data = await change(rotation, tx);
    await endLease(tx, ROTATION_LEASE);
    tx.record(caller, { action, ...about.rotation(rotation) });
    return tx.orm.rotation.update({ where: { id }, data });
  });
  store.rotationBell.ring();
  return toRotationRecord(changed);
}

function cannot(verb: string, { state }: Rotation): KeywardError {
  return new KeywardError('conflict', `This rotation is ${state.replace('_', ' ')}, so it cannot be ${verb}.`);
}

export async function pauseRotation(store: Store, caller: Caller, { id }: { id: string }): Promise<RotationRecord> {
  await allow(store, caller, 'rotation.pause', about.rotation({ id }));
  return steer(store, caller, id, 'rotation.pause', (rotation) => {
    if (rotation.state !== 'running' && rotation.state !== 'verifying') throw cannot('paused', rotation);
    return { state: 'paused' };
  });
}

export async function resumeRotation(store: Store, caller: Caller, { id }: { id: string }): Promise<RotationRecord> {
  await allow(store, caller, 'rotation.resume', about.rotation({ id }));
  return steer(store, caller, id, 'rotation.resume', (rotation) => {
    if (rotation.state !== 'paused') throw cannot('resumed', rotation);
    return { state: progressOf(rotation).verifying ? 'verifying' : 'running' };
  });
}

/**
 * Makes the earlier key current again and sends the envelopes back to it. A finished rotation can be rolled back too,
 * and a dry run that has not ended is cancelled.
 */
export async function rollBackRotation(store: Store, caller: Caller, { id }: { id: string }): Promise<RotationRecord> {
  await allow(store, caller, 'rotation.rollback', about.rotation({ id }));
  const seal = await prepareMasterSeal(store.masterKey);
  const progress = await newProgress(store.db.sql);
  return steer(store, caller, id, 'rotation.rollback', async (rotation, tx) => {
    if (rotation.dryRun && !rotation.finishedAt) return { state: 'rolled_back', finishedAt: tx.now };
    if (rotation.dryRun)
      throw new KeywardError('conflict', 'A dry run changes nothing, so there is nothing to roll back.');
    if (rotation.rollingBack) throw new KeywardError('conflict', 'This rotation has been told to roll back already.');
    if (tx.keyring.current !== rotation.toVersion)
      throw new KeywardError(
        'conflict',
        `Data key v${rotation.toVersion} is no longer current, so this rotation cannot be rolled back.`,
      );
    await refuseIfUnderWay(tx.orm, id);
    await tx.saveKeyring(withCurrentKey(tx.keyring, rotation.fromVersion), seal);
    return { state: 'running', rollingBack: true, progress, finishedAt: null };
  });
}
