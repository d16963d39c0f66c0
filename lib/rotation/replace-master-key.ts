import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { prepareMasterSeal } from '@/lib/crypto/master-key';
import { countEnvelopes, storeEnvelopes, sumCounts } from '@/lib/keyring/envelope-columns';
import { withEveryKeyReplaced } from '@/lib/keyring/keyring';
import { openKeyring, readSealedKeyring } from '@/lib/keyring/keyring-storage';
import { sealValue } from '@/lib/keyring/seal-value';
import type { Caller } from '@/lib/store/caller';
import { renewPresence } from '@/lib/store/presence';
import type { Store } from '@/lib/store/store';
import { write, type Transaction } from '@/lib/store/write';
import { walkPlaintexts } from './walk-envelopes';

export interface Replacement {
  tables: { table: string; count: number }[];
  total: number;
  dataKeyVersion: number;
}

interface Request {
  newKey: string;
  dryRun: boolean;
  onProgress?: (done: number, total: number) => void;
  /** The last moment at which a failure still changes nothing. The new key must be safe on disk by its end. */
  beforeCommit?: () => void;
}

class RollBack extends Error {
  constructor(readonly result: Replacement) {
    super('dry run');
  }
}

async function replace(
  store: Store,
  tx: Transaction,
  caller: Caller,
  { newKey, onProgress }: Request,
): Promise<Replacement> {
  const expected = sumCounts(await countEnvelopes(tx.sql));
  let done = 0;
  const advance = (count: number): void => onProgress?.((done += count), 2 * expected);

  const next = withEveryKeyReplaced(tx.keyring, tx.head.seq + 1);
  const tables = await walkPlaintexts(tx, tx.keyring, {
    async onBatch(column, rows) {
      await storeEnvelopes(
        tx.sql,
        column,
        next.current,
        rows.map((row) => [row.id, sealValue(next, row.plaintext, row.context)]),
      );
      advance(rows.length);
    },
  });
  await tx.saveKeyring(next, await prepareMasterSeal(newKey));
  await tx.orm.session.deleteMany();
  await tx.orm.state.updateMany({ data: { masterKeyBackedUpAt: null } });
  await tx.orm.rotation.updateMany({ where: { finishedAt: null }, data: { state: 'failed', finishedAt: tx.now } });

  // From the stored keyring, so that this proves what the next start will find.
  const stored = await openKeyring(newKey, (await readSealedKeyring(tx.sql))?.value ?? '');
  const total = sumCounts(await walkPlaintexts(tx, stored, { onBatch: (_column, rows) => advance(rows.length) }));
  if (total !== expected)
    throw new KeywardError('refused', `Verification found ${total} of ${expected} envelopes. Nothing was changed.`);
  tx.record(caller, { action: 'masterkey.rotate', details: { envelopes: total, dataKeyVersion: next.current } });
  await renewPresence(store, tx, 'offline');
  return { tables, total, dataKeyVersion: next.current };
}

/**
 * The database's part of `rotate-key`, in one transaction: new keys throughout, every envelope re-encrypted and verified,
 * everyone signed out. The caller must have entered as an offline process. A dry run does all of it and rolls back.
 */
export async function replaceMasterKey(store: Store, caller: Caller, request: Request): Promise<Replacement> {
  try {
    return await write(store, async (tx) => {
      const result = await replace(store, tx, caller, request);
      if (request.dryRun) throw new RollBack(result);
      request.beforeCommit?.();
      return result;
    }).then((result) => {
      store.masterKey = request.newKey;
      return result;
    });
  } catch (error) {
    if (error instanceof RollBack) return error.result;
    if (!isKeywardError(error, 'does_not_decrypt')) throw error;
    throw new KeywardError(
      error.code,
      `${error.message} Nothing was changed. Remove that value in the dashboard, or restore a backup, and try again.`,
    );
  }
}
