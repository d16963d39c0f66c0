import { toPage, type Page, type Paging } from '@/lib/pure/schemas/common';
import type { RotationRecord, RotationState } from '@/lib/pure/schemas/rotation';
import type { Rotation } from '@/lib/store/db/database';
import { databaseTime } from '@/lib/store/db/sql';
import { liveProcesses, PRESUMED_DEAD } from '@/lib/store/processes/live-processes';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { findRotation, ROTATION_LEASE, toRotationRecord, WORKING } from './progress';

/** Two heartbeats. Another server waits longer before it takes the work over. */
const QUIET = PRESUMED_DEAD / 2;

async function describe({ db }: Store, rotation: Rotation): Promise<RotationRecord> {
  const lease =
    WORKING.includes(rotation.state as RotationState) &&
    (await db.orm.lease.findUnique({ where: { id: ROTATION_LEASE } }));
  if (!lease) return toRotationRecord(rotation);
  const worker = (await liveProcesses(db)).find(({ id }) => id === lease.processId);
  return toRotationRecord(rotation, !worker || worker.seenAt < (await databaseTime(db.sql)) - QUIET);
}

export async function getRotation(store: Store, caller: Caller, { id }: { id: string }): Promise<RotationRecord> {
  await allow(store, caller, 'keyring.view');
  return describe(store, await findRotation(store.db.orm, id));
}

export async function listRotations(
  store: Store,
  caller: Caller,
  { cursor, limit }: Paging,
): Promise<Page<RotationRecord>> {
  await allow(store, caller, 'keyring.view');
  const rows = await store.db.orm.rotation.findMany({
    where: { id: { lt: cursor } },
    orderBy: { id: 'desc' },
    take: limit + 1,
  });
  return toPage(await Promise.all(rows.map((row) => describe(store, row))), limit, (rotation) => rotation.id);
}
