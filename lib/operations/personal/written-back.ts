import { chunks } from '@/lib/base/async';
import { ClientView, SLICE } from '@/lib/operations/secrets/client-view';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import type { Transaction } from '@/lib/store/transaction';
import { readablePlaintexts } from './overlay';

/**
 * Those of these values that are just what the caller's personal values give. Whoever exports, edits one line and writes
 * all back does not mean to share them.
 */
export async function findWrittenBack(
  tx: Transaction,
  caller: Caller,
  [client, includes]: [KnownClient, KnownClient[]],
  plaintexts: Map<string, string | null>,
): Promise<Set<string>> {
  const found = new Set<string>();
  if (caller.kind !== 'user') return found;
  const personal = await readablePlaintexts(tx, { userId: caller.id, clientId: client.id });
  for (const names of chunks(personal.size > 0 ? [...plaintexts.keys()] : [], SLICE)) {
    const view = (await ClientView.within(tx, client, includes)).overlaid(personal);
    await view.load(names);
    const own = names.filter(
      (name) => view.personalIn(name).length > 0 && view.valuePlaintext(name) === plaintexts.get(name),
    );
    const shared = await ClientView.within(tx, client, includes);
    await shared.load(own);
    for (const name of own) if (shared.valuePlaintext(name) !== plaintexts.get(name)) found.add(name);
  }
  return found;
}
