import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';

/** Goes through a table, one transaction a slice. `slice` returns the last id that it had, or nothing at the end. */
export async function writeInSlices(
  store: Store,
  slice: (tx: Transaction, afterId: string) => Promise<string | undefined>,
): Promise<void> {
  for (let after: string | undefined = ''; after !== undefined;) {
    const afterId: string = after;
    after = await write(store, (tx) => slice(tx, afterId));
  }
}
