import fs from 'node:fs';
import path from 'node:path';
import { attempt, KeywardError } from '@/lib/base/errors';
import { fileError } from '@/lib/base/files';
import { isBackupFile, type Header } from '@/lib/operations/backup/backup-file';
import { backupFolder, namesIn } from '@/lib/operations/backup/backup-folder';
import { readNames } from '@/lib/operations/backup/backup-names';
import type { Newer } from '@/lib/operations/resume/endings';
import { toConfig } from '@/lib/store/config/config';
import { readConfigFile } from '@/lib/store/config/config-file';
import { explainToOperator } from '@/lib/store/db/errors';
import type { Custody } from '../custody';
import type { HeldKey } from '../find-key';
import { defaultDataDir, placesIn } from '../places';
import { readExportedLog, readInstallation, readLaterBackup, type Head, type Reading } from './read-newer';

export interface Restoring {
  file: string;
  header: Header;
  head: Head;
  masterKey: HeldKey;
}

/** Each takes a second to try, and a large one much longer. */
const MOST_BACKUPS_TRIED = 5;

/** The keys that were named for the restore are not the original's, unless it has none of its own. */
function custodyAt(custody: Custody, dataDir: string, config?: string | null): Custody {
  const places = placesIn(dataDir);
  const own = (file: string, named: string | undefined): string | undefined => (fs.existsSync(file) ? file : named);
  const options = {
    masterKeyFile: own(places.masterKey, undefined),
    dbKeyFile: own(places.databaseKey, custody.options.dbKeyFile),
  };
  const configFile = readConfigFile(config ?? path.join(dataDir, 'keyward.json'), false);
  const environment = { KEYWARD_DB_KEY: options.dbKeyFile ? undefined : custody.environment.KEYWARD_DB_KEY };
  return { ...custody, places, options, configFile, environment, commandOutput: undefined };
}

const holdsData = ({ places, configFile }: Custody): boolean =>
  fs.existsSync(places.database) || Boolean(configFile.fields['database.url']);

/** Those beside the file and in the original's backup folder that may be later, the latest first. */
async function laterBackups({ file, header, head }: Restoring): Promise<string[]> {
  const usual = header.origin && backupFolder({ config: toConfig(header.settings), site: header.origin });
  const found: [file: string, time: number][] = [];
  for (const folder of new Set([path.dirname(file), usual ?? path.dirname(file)]))
    for (const name of (await namesIn(folder)).filter((one) => one.endsWith('.backup'))) {
      const [named] = readNames([name]);
      const other = path.join(folder, name);
      const time = named ? Date.parse(named.madeAt) : (attempt(() => fs.statSync(other).mtimeMs) ?? 0);
      if (name !== path.basename(file) && (named?.mark ?? head.mark) === head.mark) found.push([other, time]);
    }
  return found
    .filter(([, time]) => time > Date.parse(header.createdAt))
    .sort(([, one], [, other]) => other - one)
    .slice(0, MOST_BACKUPS_TRIED)
    .map(([other]) => other);
}

function readNamed(custody: Custody, { masterKey, head }: Restoring, place: string): Promise<Reading> {
  try {
    if (fs.statSync(place).isDirectory()) return readInstallation(custodyAt(custody, place), masterKey, head);
  } catch (cause) {
    throw fileError('read', place, cause);
  }
  return isBackupFile(place) ? readLaterBackup(place, masterKey, head) : readExportedLog(place, head);
}

/**
 * Looks for what happened after a backup: in the places that the operator has named, which must be readable, and
 * unasked in the original's data and in later backups.
 */
export async function findNewer(custody: Custody, restoring: Restoring, named: readonly string[]): Promise<Newer> {
  const { header, head, masterKey } = restoring;
  const found: Newer = { knownUpTo: 0, newer: [], unread: [], endings: [] };
  function take(place: string, reading: Reading): boolean {
    if (!reading || (reading.upTo <= Date.parse(header.createdAt) && reading.endings.length === 0)) return false;
    found.knownUpTo = Math.max(found.knownUpTo, reading.upTo);
    found.newer.push(place);
    found.endings = found.endings.concat(reading.endings);
    return true;
  }
  async function tryReading(place: string, read: () => Promise<Reading>): Promise<boolean> {
    try {
      return take(place, await read());
    } catch (error) {
      found.unread.push(`${place}: ${explainToOperator(error)}`);
      return false;
    }
  }

  for (const place of named) {
    try {
      const reading = await readNamed(custody, restoring, place);
      if (!reading) throw new KeywardError('invalid_input', 'It belongs to another installation.');
      take(place, reading);
    } catch (error) {
      throw new KeywardError('invalid_input', `--newer ${place}: ${explainToOperator(error)} Nothing was restored.`);
    }
  }
  // A backup from before 0.3.0 does not say where it is from.
  const { dataDir, configFile } = header.origin ?? { dataDir: process.env.KEYWARD_DATA_DIR || defaultDataDir(false) };
  if (path.resolve(dataDir) !== custody.places.dataDir && !named.includes(dataDir))
    await tryReading(dataDir, async () => {
      const original = custodyAt(custody, dataDir, configFile);
      return holdsData(original) ? readInstallation(original, masterKey, head) : undefined;
    });
  // The data at that place may itself have come from an earlier backup, so a later one can still add to it.
  for (const file of await laterBackups(restoring))
    if (await tryReading(file, () => readLaterBackup(file, masterKey, head))) break;

  const once = new Map(found.endings.map((ending) => [`${ending.seq}/${ending.at}`, ending]));
  return { ...found, endings: [...once.values()].sort((one, other) => one.at - other.at || one.seq - other.seq) };
}
