import { chunks } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { allowPersonal } from '@/lib/operations/personal/allow-personal';
import { readablePlaintexts } from '@/lib/operations/personal/overlay';
import type { Owner } from '@/lib/operations/personal/personal-row';
import { storePersonal } from '@/lib/operations/personal/set-personal';
import { ClientView, SLICE } from '@/lib/operations/secrets/client-view';
import { requireIncludes } from '@/lib/operations/secrets/includes';
import type { ImportResult } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { rehearse, write } from '@/lib/store/write';
import type { Import } from './import-secrets';

type Compared = Pick<ImportResult, 'added' | 'changed' | 'unchanged'>;

/** A value that the owner gets just so already is left alone. A personal copy of it would not follow a rotation. */
export async function comparePersonal(
  tx: Transaction,
  [client, owner]: [KnownClient, Owner],
  plaintexts: Map<string, string>,
): Promise<Compared> {
  const own = await readablePlaintexts(tx, owner);
  const includes = await requireIncludes(tx, client);
  const result: Compared = { added: [], changed: [], unchanged: [] };
  for (const names of chunks([...plaintexts.keys()], SLICE)) {
    const view = (await ClientView.within(tx, client, includes)).overlaid(own);
    await view.load(names);
    for (const name of names) {
      const isSame = [view.valuePlaintext(name), view.writtenPlaintext(name)?.plaintext].includes(plaintexts.get(name));
      result[isSame ? 'unchanged' : own.has(name) ? 'changed' : 'added'].push(name);
    }
  }
  return result;
}

export async function storeAsPersonal(
  tx: Transaction,
  caller: Caller,
  place: [KnownClient, Owner],
  plaintexts: Map<string, string>,
): Promise<Compared> {
  const compared = await comparePersonal(tx, place, plaintexts);
  const same = new Set(compared.unchanged);
  await storePersonal(tx, caller, place, new Map([...plaintexts].filter(([name]) => !same.has(name))));
  return compared;
}

/** For a file such as `.env.local`. All or nothing. */
export async function importPersonal(store: Store, caller: Caller, input: Import): Promise<ImportResult> {
  const { bytes, format, set, plain, dryRun } = input;
  const { client, owner } = await allowPersonal(store, caller, 'personal.write', about.client(input.client));
  if (input.templates || input.markSettings)
    throw new KeywardError('invalid_input', 'A personal value is plain text: no template, and no setting.');
  const { plaintexts, warnings, source, ...found } = await store.readFile(bytes, { format, set, plain });
  return (dryRun ? rehearse : write)(store, async (tx) => ({
    comparedWith: (await reloadClient(tx.orm, client)).revision,
    ...(await storeAsPersonal(tx, caller, [client, owner], plaintexts)),
    ...{ warnings, source, set: found.set },
  }));
}
