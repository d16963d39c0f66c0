import fs from 'node:fs';
import path from 'node:path';
import { KeywardError } from '@/lib/base/errors';
import { makeFolderLike } from '@/lib/base/files';
import { backUpIntoFolder } from '@/lib/operations/backup/back-up-into-folder';
import { backupFolder, backupsUnder } from '@/lib/operations/backup/backup-folder';
import { changeSchedule } from '@/lib/operations/backup/backup-status';
import { replaceMasterKey, type Replacement } from '@/lib/operations/rotation/replace-master-key';
import { walkPlaintexts } from '@/lib/operations/rotation/walk-envelopes';
import { isHexKey, newHexKey, normalizeKeyText } from '@/lib/pure/crypto/master-key';
import { explainToOperator, toKeywardError } from '@/lib/store/db/errors';
import { openDatabase } from '@/lib/store/db/open-database';
import { sumCounts } from '@/lib/store/keyring/envelope-columns';
import { openKeyring, readSealedKeyring } from '@/lib/store/keyring/keyring-storage';
import { readPause } from '@/lib/store/pause';
import { OPERATOR } from '@/lib/store/rights/caller';
import { write } from '@/lib/store/write';
import { isServerUrl } from './connect';
import type { Custody } from './custody';
import { findKey, type HeldKey } from './find-key';
import { discardChange, finishChange, resealConfig, stageChange } from './master-key-change';
import { withInstallation, type OpenInstallation } from './open-installation';

interface Request {
  oldKey?: HeldKey;
  newKey?: string;
  database?: string;
  dryRun: boolean;
  onProgress?: (done: number, total: number) => void;
}

export interface MasterKeyRotation extends Replacement {
  dryRun: boolean;
  /** False if the database could not be read once more after the commit. It was verified before, either way. */
  verified: boolean;
  /** The files that were replaced, or would be. */
  files: string[];
  /** The files in `backup.folder` that the old key opens. */
  oldBackups: string[];
  /** The first under the new key. */
  newBackup: string | null;
  /** What the operator must update by hand. */
  todo: string[];
}

export function checkNewKey(text: string, oldKey?: string): string {
  const key = normalizeKeyText(text);
  if (!isHexKey(key))
    throw new KeywardError(
      'usage',
      `The new key must be exactly 64 hex digits, and this one has ${key.length} characters${key.length === 64 ? ', not all of them hex' : ''}. Make one with: openssl rand -hex 32`,
    );
  if (key === oldKey?.toLowerCase())
    throw new KeywardError('usage', 'The new key is the same as the old one. Choose a key that differs.');
  return key;
}

async function countAfresh({ location, store }: OpenInstallation, newKey: string): Promise<number> {
  const db = await openDatabase(location, { patient: true, timeoutSeconds: store.config.databaseTimeoutSeconds });
  try {
    const keyring = await openKeyring(newKey, (await readSealedKeyring(db.sql))?.value ?? '');
    return sumCounts(await walkPlaintexts(store.kinds, db, keyring));
  } finally {
    await db.close();
  }
}

/** The change has committed, so a database that is away now must not keep the operator from hearing what to do next. */
async function verifyAfresh(installation: OpenInstallation, newKey: string, expected: number): Promise<boolean> {
  let found: number;
  try {
    found = await countAfresh(installation, newKey);
  } catch (error) {
    if (toKeywardError(error).code === 'unavailable') return false;
    throw new KeywardError(
      'refused',
      `The new key is in place, but: ${explainToOperator(error)} Run "keyward doctor".`,
    );
  }
  if (found === expected) return true;
  throw new KeywardError(
    'refused',
    `The new key is in place, but ${found} of ${expected} envelopes were read back. Run "keyward doctor".`,
  );
}

/** Otherwise every backup would need the key that has just been replaced, until a server is started. */
async function backUpUnderNewKey({ store }: OpenInstallation): Promise<{ file?: string; problem?: string }> {
  try {
    if (store.config.backup.off || (await readPause(store.db))) return {};
    makeFolderLike(backupFolder(store), store.site.dataDir);
    const { file, outcome } = await backUpIntoFolder(store, OPERATOR, 'schedule');
    await write(store, (tx) => changeSchedule(store, tx, outcome));
    return { file };
  } catch (error) {
    return { problem: `The backup under the new key failed. ${explainToOperator(error)} ` };
  }
}

/** The files in the data directory must not follow the key of a database that is not theirs. */
function isOwnDatabase({ places }: Custody, { store }: OpenInstallation, database: string | undefined): boolean {
  if (database === undefined) return true;
  const own = store.config.databaseUrl ?? (fs.existsSync(places.database) ? places.database : database);
  return own.replace(/^postgres:/, 'postgresql:') === database.replace(/^postgres:/, 'postgresql:');
}

/** `keyward rotate-key`: the answer to a leaked master key. */
export async function rotateMasterKey(custody: Custody, request: Request): Promise<MasterKeyRotation> {
  const { dryRun, onProgress } = request;
  const database =
    request.database &&
    (isServerUrl(request.database)
      ? request.database
      : path.resolve(request.database.replace(/^(file|sqlite):(\/\/)?/, '')));
  if (request.newKey !== undefined) checkNewKey(request.newKey, request.oldKey?.text);
  const usual = request.oldKey && (await findKey(custody, 'master').catch(() => undefined));
  const given = usual && usual.text === request.oldKey?.text ? usual : request.oldKey;

  return withInstallation(custody, { as: 'offline', database, masterKey: given }, async (installation) => {
    const { store, masterKey: old } = installation;
    const own = isOwnDatabase(custody, installation, database);
    const owned = own && old.owned;
    if (request.newKey === undefined && !owned) {
      throw new KeywardError(
        'usage',
        `The master key comes from ${old.origin}, which Keyward does not replace${own ? '' : ' for another database'}. Make a key with "openssl rand -hex 32", keep it safe, and give it with --new-key-file.`,
      );
    }
    const newKey = checkNewKey(request.newKey ?? newHexKey(), old.text);
    const config = own ? await resealConfig(custody, old.text, newKey) : undefined;
    const beforeCommit = (): void => stageChange(custody, config, owned ? { next: newKey, like: old } : undefined);
    const onAbandoned = (): Promise<void> => discardChange(custody, store);
    const result = await replaceMasterKey(store, OPERATOR, { newKey, dryRun, onProgress, beforeCommit, onAbandoned });

    const configTodo = dryRun ? undefined : await finishChange(custody, newKey, owned);
    const verified = dryRun || (await verifyAfresh(installation, newKey, result.total));
    const backup = own && verified && !dryRun ? await backUpUnderNewKey(installation) : {};
    const home = own
      ? (usual ?? old).origin
      : `wherever the servers of the ${store.db.description} keep their master key`;
    const todo = [
      owned
        ? `Back up ${custody.places.masterKey}: it holds the new master key.`
        : `Put the new master key in ${home} before the next start.`,
      configTodo,
      !verified && 'Run "keyward doctor" once the database answers.',
      store.db.sql.dialect !== 'sqlite' &&
        'Give every other server the new master key, and the new config file if it has encrypted fields.',
      store.config.encryptionKeys.length > 0 && 'Remove encryptionKeys from the config file: those keys are destroyed.',
      backup.file
        ? 'Keep your copy of the old master key for as long as you keep an older backup, here or in a bucket.'
        : `${backup.problem ?? ''}Run "keyward backup FILE", and keep your copy of the old master key until then. Older backups open only with that.`,
    ];
    const files = [owned && custody.places.masterKey, !configTodo && config?.path];
    return {
      ...result,
      dryRun,
      verified,
      files: files.filter((file) => typeof file === 'string'),
      oldBackups: await backupsUnder(store, old.text),
      newBackup: backup.file ?? null,
      todo: todo.filter((step) => typeof step === 'string'),
    };
  });
}
