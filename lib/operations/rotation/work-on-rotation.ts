import type { Connection, Rotation } from '@/lib/store/db/database';
import { claim } from '@/lib/store/processes/lease';
import type { Store } from '@/lib/store/store';
import { advanceRotation } from './advance-rotation';
import { ROTATION_LEASE, WORKING } from './progress';

const findWork = ({ orm }: Connection): Promise<Rotation | null> =>
  orm.rotation.findFirst({ where: { state: { in: WORKING } } });

/** Does one step of whatever rotation is under way, taking it over if its server has died. Returns whether there was one. */
export async function workOnRotation(store: Store): Promise<boolean> {
  const lease = (await findWork(store.db)) && (await claim(store, ROTATION_LEASE, findWork));
  // Read again under the lease, since whoever had it before may have gone further.
  const rotation = lease && (await findWork(store.db));
  if (rotation) await advanceRotation(store, rotation, lease);
  return Boolean(rotation);
}
