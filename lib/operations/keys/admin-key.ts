import fs from 'node:fs';
import { KeywardError } from '@/lib/base/errors';
import { readText, replaceFile } from '@/lib/base/files';
import { shellWord } from '@/lib/base/text';
import { hashApiKey } from '@/lib/pure/crypto/api-key';
import type { IssuedKey } from '@/lib/pure/schemas/keys';
import { allow } from '@/lib/store/rights/allow';
import { SYSTEM, type Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { mintKey } from './mint-key';

/** The file is written before the commit. A crash between leaves a key that opens nothing, never one that nobody has. */
async function mintToFile(
  store: Store,
  tx: Transaction,
  caller: Caller,
  action: 'admin.bootstrap' | 'admin.recover',
): Promise<IssuedKey> {
  const issued = await mintKey(tx, caller, action, {
    tier: 'admin',
    label: action === 'admin.recover' ? 'Recovery admin key' : 'First admin key',
  });
  replaceFile(store.site.adminKeyFile, `${issued.key}\n`);
  return issued;
}

/** Mints a key only while no admin key has ever existed, and refuses while a delivered key lies on disk. */
export function bootstrapAdminKey(store: Store): Promise<IssuedKey | undefined> {
  const file = store.site.adminKeyFile;
  return write(store, async (tx) => {
    if (!(await tx.orm.apiKey.findFirst({ where: { tier: 'admin' } })))
      return mintToFile(store, tx, SYSTEM, 'admin.bootstrap');
    if (store.site.dev || !fs.existsSync(file)) return undefined;
    throw new KeywardError(
      'refused',
      `${file} still exists, and an admin key must not lie on disk. Put the key in your password manager, delete the file (rm ${shellWord(file)}) and start again.`,
    );
  });
}

export async function recoverAdminKey(store: Store, caller: Caller): Promise<IssuedKey> {
  await allow(store, caller, 'admin.recover');
  return write(store, (tx) => mintToFile(store, tx, caller, 'admin.recover'));
}

/** Deletes the file if it holds this key, which someone has just shown that they have read. */
export function forgetDeliveredKey(store: Store, hash: string): void {
  const file = store.site.adminKeyFile;
  try {
    if (fs.existsSync(file) && hashApiKey(readText(file).trim()) === hash) fs.rmSync(file);
  } catch {
    store.log.warn({ file }, `Could not delete ${file}. Delete it by hand before the next start.`);
  }
}
