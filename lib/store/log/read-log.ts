import { fileInbox } from '@/lib/store/chain/file-events';
import type { Orm, Sql } from '@/lib/store/db/database';
import type { Store } from '@/lib/store/store';
import { readState, write } from '@/lib/store/write';

/** The log and the holders, with no event left out. Whatever searches them takes this, and only `readLog` gives it. */
export interface SettledLog extends Sql {
  readonly events: Orm['auditEvent'];
  readonly holders: Orm['holder'];
}

/** Files the events that wait in the inbox, which no search covers. */
export async function readLog(store: Store): Promise<SettledLog> {
  const { sql, orm } = store.db;
  if ((await readState(sql)).waiting > 0)
    await write(store, async (tx) => {
      await fileInbox(tx.sql);
      await tx.orm.state.updateMany({ data: { auditWaiting: 0 } });
    });
  return { ...sql, events: orm.auditEvent, holders: orm.holder };
}
