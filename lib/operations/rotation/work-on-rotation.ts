import type { Connection, Rotation } from '@/lib/store/db/database';
import { isAtWorkElsewhere } from '@/lib/store/processes/presence';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { advanceRotation } from './advance-rotation';
import { WORKING } from './progress';

/** The rotation that has work to do, unless another live server is doing it. */
async function findWork(store: Store, connection: Connection): Promise<Rotation | undefined> {
  const rotation = await connection.orm.rotation.findFirst({ where: { state: { in: WORKING } } });
  return rotation && !(await isAtWorkElsewhere(store, connection, rotation.workerId)) ? rotation : undefined;
}

/** Does one step of whatever rotation is under way, taking it over if its server has died. Returns whether there was one. */
export async function workOnRotation(store: Store): Promise<boolean> {
  const rotation = await findWork(store, store.db);
  if (!rotation) return false;
  if (rotation.workerId === store.processId) await advanceRotation(store, rotation);
  else {
    await write(store, async (tx) => {
      const free = await findWork(store, tx);
      if (free)
        await tx.orm.rotation.update({
          where: { id: free.id },
          data: { workerId: store.processId, step: free.step + 1 },
        });
    });
  }
  return true;
}
