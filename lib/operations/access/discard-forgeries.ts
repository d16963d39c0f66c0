import { rowsOf } from '@/lib/store/db/models';
import { isGenuine } from '@/lib/store/keyring/signatures';
import { selectSigned } from '@/lib/store/keyring/signed-columns';
import { tableOf } from '@/lib/store/kind';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { aboutForgery, describeForgery, type Forgery } from '@/lib/store/rights/forgery';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { walkForgeries } from './find-forgeries';

/** Returns what became of it, or nothing if it has been mended or has gone meanwhile. */
async function discard({ kinds }: Store, tx: Transaction, { kind, id }: Forgery): Promise<string | undefined> {
  const [row] = await selectSigned(tx.sql, kind, 'WHERE r.id = ?', [id]);
  // A second factor is forged also by being absent.
  if (row ? isGenuine(tx.keyring, kind, row) : kind !== 'secondFactor') return undefined;
  const own = tableOf(kinds, kind)?.discard;
  if (own) return own(tx, id);
  await rowsOf(tx.orm, kind).deleteMany({ where: { id } });
  return 'It is deleted.';
}

/** `keyward repair --forged`: takes away all that forged rows would give, for when their true values are not known. */
export async function discardForgeries(store: Store, caller: Caller): Promise<string[]> {
  await allow(store, caller, 'rights.discard');
  const done: string[] = [];
  for await (const forgery of walkForgeries(store)) {
    const outcome = await write(store, async (tx) => {
      const result = await discard(store, tx, forgery);
      if (result) tx.record(caller, { action: 'rights.discard', ...aboutForgery(forgery) });
      return result;
    });
    if (outcome) done.push(`Discarded the forged row of ${describeForgery(forgery)}. ${outcome}`);
  }
  return done;
}
