import fs from 'node:fs';
import path from 'node:path';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { makePrivateFolder, renameDurably } from '@/lib/base/files';
import type { Database, DatabaseLocation, Patience } from '@/lib/db/database';
import { openDatabase } from '@/lib/db/open-database';
import { replaceSqliteKey } from '@/lib/db/replace-sqlite';
import { openSqliteFile, sqliteFileKind } from '@/lib/db/sqlite-file';
import { PLAIN_BACKUP } from '@/lib/store/store';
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

/** Takes the file to the key in `.dbkey.next`, from whichever step was reached, and makes that key `.dbkey`. */
async function finishRekeying(custody: Custody, held: HeldKey): Promise<HeldKey> {
  const { database, nextDatabaseKey, databaseKey } = custody.places;
  const next = await readKeyFile(custody, 'database', nextDatabaseKey);
  if (!opens(database, next.text)) replaceSqliteKey(database, { oldKey: held.text, newKey: next.text });
  renameDurably(nextDatabaseKey, databaseKey);
  return { ...held, text: next.text };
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
    const rekeyed = held.owned && file === custody.places.database && fs.existsSync(custody.places.nextDatabaseKey);
    return { databaseKey: rekeyed ? await finishRekeying(custody, held) : held, rekeyed };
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
    const db = await openDatabase({ url: database }, purpose);
    for (const warning of db.warnings) custody.log.warn({}, warning);
    return { db, location: { url: database }, databaseKey: undefined, rekeyed: false };
  }
  const prepared = await prepareSqlite(custody, purpose);
  const location = { file: database, key: prepared.databaseKey?.text ?? null };
  try {
    return { db: await openDatabase(location, purpose), location, ...prepared };
  } catch (error) {
    if (!isKeywardError(error, 'does_not_decrypt')) throw error;
    throw new KeywardError(
      'refused',
      `The database key from ${prepared.databaseKey?.source} does not open ${database}, or that file is damaged. Put the right key there; nothing was changed.`,
    );
  }
}
