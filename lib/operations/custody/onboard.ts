import fs from 'node:fs';
import path from 'node:path';
import { KeywardError } from '@/lib/base/errors';
import {
  assertReplaceable,
  createFile,
  fileError,
  makePrivateFolder,
  readBytes,
  sync,
  writeNewFile,
} from '@/lib/base/files';
import { isEncValue, sealEncValue, type Factors } from '@/lib/pure/crypto/enc-value';
import { newHexKey } from '@/lib/pure/crypto/master-key';
import { newSshKeyFile } from '@/lib/pure/crypto/ssh-key';
import { readConfigFile, withField } from '@/lib/store/config/config-file';
import { fieldsWith } from '@/lib/store/config/resolve-config';
import type { Custody } from './custody';
import { existingMasterKey, warnOfNewMasterKey } from './edit-config';
import { findKey, missingKey, type HeldKey } from './find-key';
import { defaultSshKey } from './places';
import { replaceFiles } from './replace-files';

const SHORTEST_ALONE = 32;

const TEMPLATE = `// Keyward's settings. Every field is optional. Check this file with "keyward config check".
// Set a secret field, encrypted, with "keyward config set database.url".
{
  "port": 8750,
  "host": "127.0.0.1",
  "rateLimit": { "perMinute": 600 }
}
`;

/** Returns whether it wrote one. A config file that exists is never overwritten. */
export function writeFirstConfig(custody: Custody): boolean {
  const file = custody.configFile.path;
  makePrivateFolder(path.dirname(file));
  const created = !fs.existsSync(file) && createFile(file, TEMPLATE);
  custody.configFile = readConfigFile(file, true);
  return created;
}

/** Straight under its own name, so that a kill leaves no second copy. Nothing depends on it until it is on disk. */
function createSshKey(file: string): void {
  try {
    writeNewFile(file, file, newSshKeyFile());
    sync(path.dirname(file));
  } catch (cause) {
    throw fileError('write', file, cause);
  }
}

function chooseFactors(passphrase: string, sshKeyFile: string): Factors {
  if (!passphrase) throw new KeywardError('passphrase_required', 'A passphrase is needed. Nothing was changed.');
  if (!sshKeyFile) {
    if (passphrase.length >= SHORTEST_ALONE) return { passphrase, sshKey: undefined };
    throw new KeywardError(
      'invalid_input',
      `Without an SSH key the passphrase must have at least ${SHORTEST_ALONE} characters. Nothing was changed.`,
    );
  }
  makePrivateFolder(path.dirname(sshKeyFile));
  if (!fs.existsSync(sshKeyFile)) createSshKey(sshKeyFile);
  const sshKey = readBytes(sshKeyFile);
  if (sshKey.length === 0)
    throw new KeywardError(
      'invalid_input',
      `${sshKeyFile} is empty, so it would protect nothing. Delete it to get a new one, or name another --ssh-key.`,
    );
  return { passphrase, sshKey };
}

/** The keys that exist, and the files of those that must be made. */
async function takeStock(custody: Custody): Promise<{ keys: HeldKey[]; missing: string[] }> {
  const { places, configFile } = custody;
  const master = await existingMasterKey(custody);
  const database = await findKey(custody, 'database');
  const needsDatabaseKey = !database && !configFile.fields['database.url'];
  if (needsDatabaseKey && fs.existsSync(places.database)) throw missingKey(custody, 'database', places.database);
  return {
    keys: [master, database].filter((key) => !!key),
    missing: [!master && places.masterKey, needsDatabaseKey && places.databaseKey].filter((file) => file !== false),
  };
}

export interface Protection {
  files: string[];
  sshKey: string | null;
  /** Keys that lie outside the data directory, and so were left as they are. */
  untouched: string[];
}

/** `onboard --enc`. What is protected already is opened first, so running it again changes the passphrase. */
export async function protectWithPassphrase(
  custody: Custody,
  newPassphrase: (changing: boolean) => Promise<string>,
  newSshKey?: string,
): Promise<Protection> {
  const { places, options } = custody;
  if ([places.nextMasterKey, places.nextDatabaseKey].some((file) => fs.existsSync(file))) {
    throw new KeywardError(
      'conflict',
      'A change of keys was interrupted. Start Keyward once, which completes it, and try again.',
    );
  }
  const { keys, missing } = await takeStock(custody);
  const foreign = keys.find((key) => key.protected && !key.owned);
  if (foreign)
    throw new KeywardError(
      'refused',
      `${foreign.origin} is under the present passphrase but outside the data directory, so Keyward cannot change that passphrase. Move the key there first.`,
    );

  let config = custody.configFile;
  const fields = [...fieldsWith(config, 'plain text'), ...fieldsWith(config, 'enc')];
  const plaintexts: string[] = [];
  for (const field of fields) {
    const value = config.fields[field] as string;
    plaintexts.push(isEncValue(value) ? await custody.unlocker.plaintext(value, `${field} in ${config.path}`) : value);
  }

  const sshKey = newSshKey ?? options.sshKey ?? defaultSshKey();
  const factors = chooseFactors(
    await newPassphrase(keys.some((key) => key.protected) || fieldsWith(config, 'enc').length > 0),
    sshKey,
  );
  const contents = Object.fromEntries(
    keys.filter((key) => key.owned).map((key) => [key.origin, sealEncValue(factors, key.text)]),
  );
  fields.forEach((field, index) => (config = withField(config, field, sealEncValue(factors, plaintexts[index] ?? ''))));
  if (fields.length > 0) contents[config.path] = config.text;
  Object.keys(contents).forEach(assertReplaceable);
  makePrivateFolder(places.dataDir);
  replaceFiles(places, contents);
  // A new key is protected before it touches the disk. It never replaces one that a start has made meanwhile.
  for (const file of missing) {
    if (!createFile(file, sealEncValue(factors, newHexKey())))
      throw new KeywardError('conflict', `Another process has just made ${file}. Run this again to protect it.`);
    if (file === places.masterKey) warnOfNewMasterKey(custody);
  }
  return {
    files: [...missing, ...Object.keys(contents)],
    sshKey: sshKey || null,
    untouched: keys.filter((key) => !key.owned).map((key) => key.origin),
  };
}
