import { fileInbox } from '@/lib/store/chain/file-events';
import type { Orm, Sql } from '@/lib/store/db/database';
import type { Store } from '@/lib/store/store';
import type { SqlTransaction } from '@/lib/store/transaction';
import { readState, write } from '@/lib/store/write';

/** The log and the holders, with no event left out. Whatever searches them takes this, and only `readLog` gives it. */
export interface SettledLog extends Sql {
  readonly events: Orm['auditEvent'];
  readonly holders: Orm['holder'];
}

/** Also before versions are removed, since a read that waits still needs the digest of its version. */
export async function settleLog({ sql, keyring, head }: SqlTransaction): Promise<void> {
  if (head.waiting === 0) return;
  await fileInbox(sql, keyring);
  await sql.run('UPDATE state SET audit_waiting = 0 WHERE id = 1');
  head.waiting = 0;
}

/** Files the events that wait in the inbox, which no search covers. */
export async function readLog(store: Store): Promise<SettledLog> {
  const { sql, orm } = store.db;
  if ((await readState(sql)).waiting > 0) await write(store, settleLog);
  return { ...sql, events: orm.auditEvent, holders: orm.holder };
}
