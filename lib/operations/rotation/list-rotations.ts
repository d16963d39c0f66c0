import { toPage, type Page, type Paging } from '@/lib/pure/schemas/common';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import type { Store } from '@/lib/store/store';
import { findRotation, toRotationRecord } from './progress';

export async function getRotation(store: Store, caller: Caller, { id }: { id: string }): Promise<RotationRecord> {
  await allow(store, caller, 'keyring.view');
  return toRotationRecord(await findRotation(store.db.orm, id));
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
  return toPage(rows.map(toRotationRecord), limit, (rotation) => rotation.id);
}
