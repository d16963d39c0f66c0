import { DAY, dayOf } from '@/lib/base/time';
import { rowsOf } from '@/lib/store/db/models';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

const KEPT_DAYS = 90;

export async function forgetOldUsage(store: Store): Promise<void> {
  const where = { day: { lt: dayOf(new Date(store.clock.earliestNow() - KEPT_DAYS * DAY)) } };
  for (const model of ['keyUsage', 'tokenUsage', 'tokenHold'] as const)
    if ((await rowsOf(store.db.orm, model).count({ where })) > 0)
      await write(store, ({ orm }) => rowsOf(orm, model).deleteMany({ where }));
}
