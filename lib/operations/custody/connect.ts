import fs from 'node:fs';
import path from 'node:path';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { makePrivateFolder, renameDurably } from '@/lib/base/files';
import { tidyAway } from '@/lib/base/leftovers';
import type { Database, DatabaseLocation, Patience } from '@/lib/store/db/database';
import { openDatabase } from '@/lib/store/db/open-database';
import { replaceSqliteKey, unfinishedCopy } from '@/lib/store/db/replace-sqlite';
import { openSqliteFile, sqliteFileKind } from '@/lib/store/db/sqlite-file';
import { PLAIN_BACKUP } from '@/lib/store/store';
import { findUnmarkedTables } from '@/lib/upgrades/public-schema';
import type { Custody } from './custody';
import { findKey, generateKey, missingKey, readKeyFile, type HeldKey } from './find-key';

export interface Connected {
  db: Database;
  location: DatabaseLocation;
  databaseKey: HeldKey | undefined;
  /** An interrupted `rekey-database` was completed on the way. */
  rekeyed: boolean;
}

interface Purpose extends Patience {
  /** A URL, or the path of an SQLite file. */
  database: string;
  /** Only a start or a restore creates a database, and only a start encrypts a plain one. */
  create: boolean;
  masterKey: HeldKey | undefined;
}

export function isServerUrl(database: string): boolean {
  return /^(postgres(ql)?|mysql):\/\//.test(database);
}

export function noData(where: string): KeywardError {
  return new KeywardError(
    'refused',
    `There is no Keyward data in ${where}. Run "keyward start" first, or check --data-dir.`,
  );
}

function opens(file: string, key: string): boolean {
  try {
    openSqliteFile(file, key).close();
    return true;
  } catch (error) {
    if (isKeywardError(error, 'does_not_decrypt')) return false;
    throw error;
  }
}

/** The key in `.dbkey.next`, if the file is under it already. It then becomes `.dbkey`. */
async function finishRekeying(custody: Custody, held: HeldKey, file: string): Promise<HeldKey | undefined> {
  const { database, nextDatabaseKey, databaseKey } = custody.places;
  if (!held.owned || !fs.existsSync(nextDatabaseKey)) return undefined;
  const next = await readKeyFile(custody, 'database', nextDatabaseKey);
  if (!opens(file, next.text)) return undefined;
  if (file === database) renameDurably(nextDatabaseKey, databaseKey);
  return { ...held, text: next.text };
}

/** Call it with the database open. That rules out a change in progress, and shows that what is staged never took effect. */
function abandonRekeying({ places, log }: Custody, key: HeldKey | undefined): void {
  const staged = key?.owned && fs.existsSync(places.nextDatabaseKey);
  if (staged) log.warn({}, 'A rekey-database did not finish, so the database keeps its key. Run it again if you wish.');
  tidyAway(...unfinishedCopy(places.database), ...(staged ? [places.nextDatabaseKey] : []));
}

async function prepareSqlite(
  custody: Custody,
  { database: file, create, masterKey }: Purpose,
): Promise<Pick<Connected, 'databaseKey' | 'rekeyed'>> {
  // The database is looked at before the key. A first start makes them in the other order, so neither is missed in a race.
  const kind = sqliteFileKind(file);
  if (kind === 'none' && !create) throw noData(path.dirname(file));
  if (custody.options.dev && kind === 'encrypted') {
    throw new KeywardError(
      'refused',
      `${file} is encrypted, and --dev works only on a plain database. Leave out --dev, or choose another --data-dir.`,
    );
  }
  makePrivateFolder(path.dirname(file));
  if (custody.options.dev || (kind === 'plain' && !create)) return { databaseKey: undefined, rekeyed: false };

  const held = await findKey(custody, 'database');
  if (kind === 'encrypted') {
    if (!held) throw missingKey(custody, 'database', file);
    const next = await finishRekeying(custody, held, file);
    return { databaseKey: next ?? held, rekeyed: next !== undefined && file === custody.places.database };
  }
  const databaseKey = held ?? (await generateKey(custody, 'database', masterKey));
  if (kind === 'plain')
    replaceSqliteKey(file, {
      oldKey: null,
      newKey: databaseKey.text,
      keepOriginalAs: path.join(custody.places.dataDir, PLAIN_BACKUP),
    });
  return { databaseKey, rekeyed: false };
}

export async function connect(custody: Custody, purpose: Purpose): Promise<Connected> {
  const { database } = purpose;
  if (isServerUrl(database)) {
    if (custody.options.dev)
      throw new KeywardError(
        'refused',
        '--dev works only on a plain SQLite file, and the config file sets database.url. Leave out one of them.',
      );
    const location = { url: database, findTables: findUnmarkedTables };
    const db = await openDatabase(location, purpose);
    for (const warning of db.warnings) custody.log.warn({}, warning);
    return { db, location, databaseKey: undefined, rekeyed: false };
  }
  const prepared = await prepareSqlite(custody, purpose);
  const location = { file: database, key: prepared.databaseKey?.text ?? null };
  try {
    const db = await openDatabase(location, purpose);
    if (database === custody.places.database) abandonRekeying(custody, prepared.databaseKey);
    return { db, location, ...prepared };
  } catch (error) {
    if (!isKeywardError(error, 'does_not_decrypt')) throw error;
    throw new KeywardError(
      'refused',
      `The database key from ${prepared.databaseKey?.origin} does not open ${database}, or that file is damaged. Put the right key there; nothing was changed.`,
    );
  }
}
