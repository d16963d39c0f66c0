import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { reached } from '@/lib/base/points';
import { prepareMasterSeal } from '@/lib/pure/crypto/master-key';
import { describeCause } from '@/lib/store/db/errors';
import { rowsOf, SIGNED } from '@/lib/store/db/models';
import { tables } from '@/lib/store/db/tables';
import { countEnvelopes, storeEnvelopes, sumCounts } from '@/lib/store/keyring/envelope-columns';
import { withEveryKeyReplaced } from '@/lib/store/keyring/keyring';
import { openKeyring, readSealedKeyring } from '@/lib/store/keyring/keyring-storage';
import { replaceDigests } from '@/lib/store/keyring/replace-digests';
import { sealValue } from '@/lib/store/keyring/seal-value';
import { SIGNED_KINDS } from '@/lib/store/keyring/signatures';
import { replaceSignatures } from '@/lib/store/keyring/signed-columns';
import { renewPresence } from '@/lib/store/processes/presence';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { rehearse, write } from '@/lib/store/write';
import { isKeyringUnder } from './settle-commit';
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
  /** Called when it is certain that nothing has changed. */
  onAbandoned?: () => Promise<void>;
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
  const counts = await walkPlaintexts(store.kinds, tx, tx.keyring, {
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
  // What gives access and is in no backup is a sign-in of some sort.
  for (const kind of SIGNED_KINDS)
    if (tables.some(({ name, local }) => local && name === SIGNED[kind].table)) await rowsOf(tx.orm, kind).deleteMany();
  await tx.orm.lease.deleteMany();
  await replaceSignatures(tx.sql, tx.keyring, next);
  await replaceDigests(tx.sql, tx.keyring, next);
  await tx.saveKeyring(next, await prepareMasterSeal(newKey));
  await tx.orm.state.updateMany({ data: { masterKeyBackedUpAt: null } });
  // No backup opens with the new key, so one is due.
  await tx.orm.backupSchedule.deleteMany();
  await tx.orm.backupFile.updateMany({ data: { state: 'old_key' } });
  await tx.orm.rotation.updateMany({ where: { finishedAt: null }, data: { state: 'failed', finishedAt: tx.now } });

  // From the stored keyring, so that this proves what the next start will find.
  const stored = await openKeyring(newKey, (await readSealedKeyring(tx.sql))?.value ?? '');
  const total = sumCounts(
    await walkPlaintexts(store.kinds, tx, stored, { onBatch: (_column, rows) => advance(rows.length) }),
  );
  if (total !== expected)
    throw new KeywardError('refused', `Verification found ${total} of ${expected} envelopes. Nothing was changed.`);
  tx.record(caller, { action: 'masterkey.rotate', details: { envelopes: total, dataKeyVersion: next.current } });
  await renewPresence(store, tx, 'offline');
  return { tables: counts, total, dataKeyVersion: next.current };
}

function unchanged(error: unknown): KeywardError {
  if (isKeywardError(error, 'does_not_decrypt')) {
    const advice = 'Remove that value in the dashboard, or restore a backup, and try again.';
    return new KeywardError(error.code, `${error.message} Nothing was changed. ${advice}`);
  }
  if (isKeywardError(error) && error.code !== 'unavailable') return error;
  return new KeywardError(
    'unavailable',
    `The database failed: ${describeCause(error)}. Nothing was changed, and the old master key still holds. Try again.`,
  );
}

/** Throws unless the transaction did commit. */
async function settle(store: Store, error: unknown, { newKey, onAbandoned }: Request): Promise<void> {
  const committed = await isKeyringUnder(store, newKey);
  if (committed === undefined) {
    throw new KeywardError(
      'unavailable',
      `The database did not confirm the commit (${describeCause(error)}) and cannot be asked, so it is under either the old master key or the new one. Keep both, and every .next file. When it is back, run "keyward doctor": it uses .enckey.next if that is the one, and a key from elsewhere you try with --master-key-file.`,
    );
  }
  if (!committed) {
    await onAbandoned?.();
    throw unchanged(error);
  }
  store.log.warn({}, 'The answer to the commit was lost. The database was asked again, and the change is stored.');
}

/**
 * The database's part of `rotate-key`, in one transaction: new keys throughout, every envelope re-encrypted and verified,
 * everyone signed out. The caller must have entered as an offline process. A dry run does all of it and rolls back.
 */
export async function replaceMasterKey(store: Store, caller: Caller, request: Request): Promise<Replacement> {
  const done: { result?: Replacement } = {};
  let result: Replacement;
  try {
    if (request.dryRun) return await rehearse(store, (tx) => replace(store, tx, caller, request));
    result = await write(store, async (tx) => {
      const replaced = await replace(store, tx, caller, request);
      reached('rotate-key: resealed');
      request.beforeCommit?.();
      reached('rotate-key: staged');
      return (done.result = replaced);
    });
  } catch (error) {
    if (!done.result) {
      await request.onAbandoned?.();
      throw unchanged(error);
    }
    await settle(store, error, request);
    result = done.result;
  }
  reached('rotate-key: committed');
  store.masterKey = request.newKey;
  return result;
}
