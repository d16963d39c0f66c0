import { KeywardError } from '@/lib/base/errors';
import { iso } from '@/lib/base/time';
import type { RotationRecord, RotationState, UnreadableValue } from '@/lib/pure/schemas/rotation';
import type { Orm, Rotation, Sql } from '@/lib/store/db/database';
import { countEnvelopes, envelopeColumns, sumCounts } from '@/lib/store/keyring/envelope-columns';

/** Stored with each batch, in its transaction, so that after a crash the work goes on exactly where it stood. */
export interface Progress {
  verifying: boolean;
  table: string;
  afterId: string;
  total: number;
  processed: number;
  verified: number;
  tables: Record<string, number>;
  versions: Record<string, number>;
  unreadable: UnreadableValue[];
  unreadableCount: number;
  estimatedMs: number;
}

/** Only one rotation is under way at a time. */
export const ROTATION_LEASE = 'rotation';

const UNDER_WAY: RotationState[] = ['running', 'paused', 'verifying'];
export const WORKING: RotationState[] = ['running', 'verifying'];

export function startOfPass(): Pick<Progress, 'table' | 'afterId' | 'unreadable' | 'unreadableCount'> {
  return { table: envelopeColumns[0]?.table ?? '', afterId: '', unreadable: [], unreadableCount: 0 };
}

export async function newProgress(sql: Sql): Promise<string> {
  const total = sumCounts(await countEnvelopes(sql));
  const progress: Progress = {
    ...startOfPass(),
    verifying: false,
    total,
    processed: 0,
    verified: 0,
    tables: {},
    versions: {},
    estimatedMs: 0,
  };
  return JSON.stringify(progress);
}

export function progressOf(rotation: Rotation): Progress {
  return JSON.parse(rotation.progress) as Progress;
}

/** Only a rotation that has read everything back can fail by itself. rotate-key ends the others. */
function isCancelled(rotation: Rotation): boolean {
  const { state, dryRun, rollingBack, skipUnreadable } = rotation;
  if (state !== 'failed') return dryRun && state === 'rolled_back';
  const { verifying, unreadableCount } = progressOf(rotation);
  return !verifying || unreadableCount === 0 || rollingBack || skipUnreadable;
}

export function toRotationRecord(rotation: Rotation, stalled = false): RotationRecord {
  const { id, dryRun, reason, rollingBack, skipUnreadable, fromVersion, toVersion, startedBy } = rotation;
  const { total, processed, verified, tables, versions, unreadable, unreadableCount, estimatedMs } =
    progressOf(rotation);
  return {
    ...{
      id,
      dryRun,
      state: rotation.state as RotationState,
      reason,
      rollingBack,
      skipUnreadable,
      fromVersion,
      toVersion,
    },
    ...{ total, processed, verified, unreadable, unreadableCount, startedBy },
    cancelled: isCancelled(rotation),
    stalled,
    tables: Object.entries(tables).map(([table, count]) => ({ table, count })),
    versions: Object.entries(versions).map(([version, count]) => ({ version: Number(version), count })),
    estimatedSeconds: dryRun && rotation.state === 'done' ? Math.ceil(estimatedMs / 100) / 10 : null,
    createdAt: rotation.createdAt.toISOString(),
    finishedAt: iso(rotation.finishedAt),
  };
}

export async function findRotation(orm: Orm, id: string): Promise<Rotation> {
  const rotation = await orm.rotation.findUnique({ where: { id } });
  if (!rotation) throw new KeywardError('not_found', 'There is no rotation with that id.');
  return rotation;
}

export function latestRotation(orm: Orm): Promise<Rotation | null> {
  return orm.rotation.findFirst({ orderBy: { id: 'desc' } });
}

export async function refuseIfUnderWay(orm: Orm, exceptId?: string): Promise<void> {
  const other = await orm.rotation.findFirst({ where: { state: { in: UNDER_WAY }, id: { not: exceptId } } });
  if (other)
    throw new KeywardError(
      'conflict',
      `Another ${other.dryRun ? 'dry run' : 'rotation'} (${other.id}) is ${other.state}. Let it finish first.`,
    );
}
