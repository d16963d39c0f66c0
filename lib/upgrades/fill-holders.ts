import { HOLDER_COLUMNS, noteHolders, storeHolders, type HolderRow } from '@/lib/store/chain/note-holders';
import type { Sql } from '@/lib/store/db/database';
import { eventsAfter } from '@/lib/store/log/walk-events';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';

/** In `state.holders_seq`: holders now keep up with each event. */
const HOLDERS_FILLED = -2;
/** As 0.2.0 left them, which cut any name that looked like an API key. */
const FILLED_WITH_CUT_NAMES = -1;
const EVENTS_A_COMMIT = 10_000;

async function filledUpTo(sql: Sql): Promise<number> {
  const [state] = await sql.all<{ seq: number | null }>('SELECT holders_seq AS seq FROM state WHERE id = 1');
  return state?.seq ?? 0;
}

async function mendCutNames({ sql }: Transaction): Promise<void> {
  const cut = ['%sk-cap-…%'];
  const rest = 'WHERE client LIKE ? OR name LIKE ?';
  const holders = await sql.all<HolderRow>(`SELECT ${HOLDER_COLUMNS} FROM holders h ${rest}`, [...cut, ...cut]);
  await sql.run(`DELETE FROM holders ${rest}`, [...cut, ...cut]);
  await storeHolders(sql, holders);
  await sql.run('UPDATE state SET holders_seq = ? WHERE id = 1', [HOLDERS_FILLED]);
}

/** 0.1.0 had no holders. This goes on where a crash, or another server, has left it. */
export async function fillHolders(store: Store): Promise<void> {
  let reached = await filledUpTo(store.db.sql);
  if (reached === HOLDERS_FILLED) return;
  if (reached === FILLED_WITH_CUT_NAMES) return write(store, mendCutNames);
  store.log.info({}, 'Upgrading: reading from the audit log who holds which value, once. A long log takes minutes.');
  while (reached !== HOLDERS_FILLED) {
    reached = await write(store, async (tx) => {
      let after = await filledUpTo(tx.sql);
      for (const enough = after + EVENTS_A_COMMIT; after !== HOLDERS_FILLED && after < enough;) {
        const batch = await eventsAfter(tx, () => tx.keyring, after, tx.head.seq);
        if (batch.problem) store.log.warn({}, `${batch.problem.message} Holders will lack what it records.`);
        await noteHolders(tx.sql, batch.events);
        after = batch.lastSeq ?? HOLDERS_FILLED;
      }
      await tx.sql.run('UPDATE state SET holders_seq = ? WHERE id = 1', [after]);
      return after;
    });
  }
}
