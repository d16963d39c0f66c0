import fs from 'node:fs';
import path from 'node:path';
import { isKeywardError } from '@/lib/base/errors';
import { makePrivateFolder } from '@/lib/base/files';
import { shellWord } from '@/lib/base/text';
import { opensWith } from '@/lib/operations/backup/backup-file';
import { ownBackups } from '@/lib/operations/backup/backup-folder';
import { recordNotedBackups } from '@/lib/operations/backup/unrecorded-backups';
import { replaceMasterKey } from '@/lib/operations/rotation/replace-master-key';
import { keyFingerprint } from '@/lib/pure/crypto/master-key';
import type { Config } from '@/lib/store/config/config';
import { resolveConfig } from '@/lib/store/config/resolve-config';
import type { DatabaseLocation } from '@/lib/store/db/database';
import { describeCause } from '@/lib/store/db/errors';
import { findSealedKeyring } from '@/lib/store/keyring/keyring-storage';
import { enter } from '@/lib/store/processes/presence';
import { OPERATOR, SYSTEM } from '@/lib/store/rights/caller';
import type { Site, Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { connect, isServerUrl, noData, type Connected } from './connect';
import type { Custody } from './custody';
import { DEV_KEY, findKey, generateKey, missingKey, type HeldKey } from './find-key';
import { configUnder, discardChange, findStagedKey, finishChange } from './master-key-change';
import { openStore } from './open-store';
import { recordRestore, refuseUnfinishedRestore } from './restore/unfinished-restore';

export interface OpenInstallation {
  store: Store;
  masterKey: HeldKey;
  databaseKey: HeldKey | undefined;
  location: DatabaseLocation;
  close(): Promise<void>;
}

interface Purpose {
  /**
   * A server may create the installation. An offline command excludes every server, and any other runs beside them. A
   * reader has a copy of the database, so it completes nothing.
   */
  as: 'server' | 'offline' | 'command' | 'reader';
  /** In place of the configured database, and of the master key that would be found. */
  database?: string;
  masterKey?: HeldKey;
  /** Called before anything is created. */
  onConfig?: (config: Config) => Promise<void>;
  readFile?: Store['readFile'];
}

/** The result of the first key that is not a wrong one, or else the first key's error. */
async function withFirstKey<Key, T>(keys: readonly Key[], attempt: (key: Key) => Promise<T>): Promise<T> {
  let firstError: unknown;
  for (const key of keys) {
    try {
      return await attempt(key);
    } catch (error) {
      if (!isKeywardError(error, 'does_not_decrypt')) throw error;
      firstError ??= error;
    }
  }
  throw firstError;
}

export async function loadConfig(custody: Custody, key: HeldKey | undefined): Promise<Config> {
  return resolveConfig(key ? await configUnder(custody, key.text) : custody.configFile, {
    masterKey: () =>
      key ? Promise.resolve(key.text) : Promise.reject(missingKey(custody, 'master', custody.configFile.path)),
    encPlaintext: (value, what) => custody.unlocker.plaintext(value, what),
  });
}

/** Not `--master-key-command`, whose text may hold a credential. */
function flagsOf({ places, options }: Custody): string {
  const { config, masterKeyFile, dbKeyFile, passphraseFile, sshKey } = options;
  return Object.entries({
    'data-dir': places.dataDir,
    config: config || undefined,
    'master-key-file': masterKeyFile || undefined,
    'db-key-file': dbKeyFile || undefined,
    'passphrase-file': passphraseFile,
    'ssh-key': sshKey,
  })
    .flatMap(([flag, file]) => (file === undefined ? [] : `--${flag} ${shellWord(file && path.resolve(file))}`))
    .join(' ');
}

export function siteOf(custody: Custody, masterKey: HeldKey, databaseKey: HeldKey | undefined): Site {
  const { places, configFile, options } = custody;
  return {
    flags: flagsOf(custody),
    dataDir: places.dataDir,
    adminKeyFile: places.adminKey,
    configFile: configFile.text ? configFile.path : null,
    masterKeyOrigin: masterKey.origin,
    databaseKeyOrigin: databaseKey?.origin ?? null,
    databaseKeyFingerprint: async () => (databaseKey ? keyFingerprint(databaseKey.text) : null),
    dev: options.dev ?? false,
  };
}

/** A database that `--dev` made is still under the public key after its file has been encrypted. */
async function leavePublicKey(
  custody: Custody,
  store: Store,
  held: HeldKey | undefined,
  like: HeldKey | undefined,
): Promise<HeldKey> {
  const masterKey = held ?? (await generateKey(custody, 'master', like));
  const leave = await enter(store, 'offline');
  try {
    // Anyone can open these, and the plain copy of the database has the data.
    for (const { path: file } of await ownBackups(store)) if (await opensWith(file, DEV_KEY.text)) fs.rmSync(file);
    await replaceMasterKey(store, SYSTEM, { newKey: masterKey.text, dryRun: false });
    await write(store, (tx) => tx.record(SYSTEM, { action: 'database.encrypt' }));
  } finally {
    await leave();
  }
  store.site.masterKeyOrigin = masterKey.origin;
  return masterKey;
}

async function unlock(
  custody: Custody,
  purpose: Purpose,
  config: Config,
  { db, databaseKey }: Connected,
  keys: HeldKey[],
): Promise<{ store: Store; masterKey: HeldKey }> {
  const [held] = keys;
  const open = async (masterKey: HeldKey): Promise<{ store: Store; masterKey: HeldKey }> => ({
    store: await openStore({
      db,
      config,
      log: custody.log,
      masterKey: masterKey.text,
      site: siteOf(custody, masterKey, databaseKey),
      readFile: purpose.readFile,
      isCopy: purpose.as === 'reader',
    }),
    masterKey,
  });
  if (!(await findSealedKeyring(db.sql))) {
    await refuseUnfinishedRestore(custody.places, db);
    if (purpose.as !== 'server') throw noData(`the ${db.description}`);
    return open(held ?? (await generateKey(custody, 'master', databaseKey)));
  }
  // A first start that raced this one has made its key since this one looked.
  const found = held ? keys : [await findKey(custody, 'master')].filter((key) => !!key);
  const candidates = db.sql.dialect === 'sqlite' && !custody.options.dev ? [...found, DEV_KEY] : found;
  if (candidates.length === 0) throw missingKey(custody, 'master', `the ${db.description}`);
  const opened = await withFirstKey(candidates, open).catch((error: unknown) => {
    throw found.length === 0 && isKeywardError(error, 'does_not_decrypt')
      ? missingKey(custody, 'master', `the ${db.description}`)
      : error;
  });
  if (opened.masterKey !== DEV_KEY || custody.options.dev || purpose.as !== 'server') return opened;
  return { store: opened.store, masterKey: await leavePublicKey(custody, opened.store, found[0], databaseKey) };
}

/** A database that still cannot be written must not stop a command that only reads it. A server must not miss its pause. */
async function recordMissedEvents({ places, log }: Custody, store: Store, { as }: Purpose): Promise<void> {
  if (as === 'server') await recordRestore(store, places);
  try {
    if (as !== 'server') await recordRestore(store, places);
    await recordNotedBackups(store);
  } catch (error) {
    log.warn({ cause: describeCause(error) }, 'An earlier backup or restore is not in the audit log yet.');
  }
}

/** From files and flags to an open store. On the way it completes whatever change of keys was interrupted. */
export async function openInstallation(custody: Custody, purpose: Purpose): Promise<OpenInstallation> {
  const held = purpose.masterKey ?? (custody.options.dev ? DEV_KEY : await findKey(custody, 'master'));
  const staged = await findStagedKey(custody, held);
  const keys = [held, staged].filter((key) => !!key);
  const config = await withFirstKey(held ? keys : [undefined], (key) => loadConfig(custody, key));
  await purpose.onConfig?.(config);

  const database = purpose.database ?? config.databaseUrl ?? custody.places.database;
  if (!isServerUrl(database) && !fs.existsSync(database)) await refuseUnfinishedRestore(custody.places);
  const connected = await connect(custody, {
    database,
    create: purpose.as === 'server',
    patient: purpose.as !== 'server',
    timeoutSeconds: config.databaseTimeoutSeconds,
    masterKey: held,
  });
  const { db, location, databaseKey } = connected;
  try {
    const { store, masterKey } = await unlock(custody, purpose, config, connected, keys);
    if (purpose.as === 'reader') return { store, masterKey, databaseKey, location, close: () => db.close() };
    makePrivateFolder(custody.places.dataDir);
    const byHand = await finishChange(custody, masterKey.text, masterKey === staged);
    if (byHand) custody.log.warn({}, byHand);
    if (connected.rekeyed) await write(store, (tx) => tx.record(OPERATOR, { action: 'database.rekey' }));
    if (purpose.database === undefined) await recordMissedEvents(custody, store, purpose);
    const leave = purpose.as === 'command' ? undefined : await enter(store, purpose.as);
    if (leave) await discardChange(custody, store);
    return {
      store,
      masterKey,
      databaseKey,
      location,
      async close() {
        await store.refusals.flush();
        await leave?.();
        await db.close();
      },
    };
  } catch (error) {
    await db.close();
    throw error;
  }
}

export async function withInstallation<T>(
  custody: Custody,
  purpose: Purpose,
  work: (installation: OpenInstallation) => Promise<T>,
): Promise<T> {
  const installation = await openInstallation(custody, purpose);
  try {
    return await work(installation);
  } finally {
    await installation.close();
  }
}
