// `rotate-key` commits in the database, but must change two files as well. It first stages them as `.enckey.next` and
// `keyward.json.next`. Whoever opens the installation next sees from the keyring whether it committed, and finishes.
import fs from 'node:fs';
import { codeOf } from '@/lib/base/errors';
import { assertReplaceable, renameDurably, replaceFile, replaceKeepingMode } from '@/lib/base/files';
import { shellWord } from '@/lib/base/text';
import type { SecretField } from '@/lib/store/config/config';
import { readConfigFile, withField, type ConfigFile } from '@/lib/store/config/config-file';
import { fieldPlaintext, fieldsWith, withSealedField } from '@/lib/store/config/resolve-config';
import type { Store } from '@/lib/store/store';
import type { Custody } from './custody';
import { keyFileContent, readKeyFile, type HeldKey } from './find-key';

function plaintextUnder(
  custody: Custody,
  file: ConfigFile,
  field: SecretField,
  key: string,
): Promise<string | undefined> {
  return fieldPlaintext(file, field, {
    masterKey: () => Promise.resolve(key),
    encPlaintext: (value, what) => custody.unlocker.plaintext(value, what),
  });
}

/** The config file with its envelopes under the new key, or nothing if it has none. */
export async function resealConfig(custody: Custody, oldKey: string, newKey: string): Promise<ConfigFile | undefined> {
  const original = await configUnder(custody, oldKey);
  let file = original;
  for (const field of fieldsWith(original, 'envelope')) {
    file = await withSealedField(file, field, (await plaintextUnder(custody, original, field, oldKey)) ?? '', newKey);
  }
  return file === original ? undefined : file;
}

export function stageChange(
  custody: Custody,
  config: ConfigFile | undefined,
  ownedKey: { next: string; like: HeldKey } | undefined,
): void {
  if (config) replaceFile(custody.places.nextConfig, config.text);
  if (ownedKey) replaceFile(custody.places.nextMasterKey, keyFileContent(custody, ownedKey.next, ownedKey.like));
}

export async function findStagedKey(custody: Custody, held: HeldKey | undefined): Promise<HeldKey | undefined> {
  const { nextMasterKey } = custody.places;
  return held?.owned && fs.existsSync(nextMasterKey)
    ? { ...held, text: (await readKeyFile(custody, 'master', nextMasterKey)).text }
    : undefined;
}

/** The config file, with the staged form of each envelope that this key opens only there. */
export async function configUnder(custody: Custody, key: string): Promise<ConfigFile> {
  let file = custody.configFile;
  if (!fs.existsSync(custody.places.nextConfig)) return file;
  const staged = readConfigFile(custody.places.nextConfig, false);
  const opens = (candidate: ConfigFile, field: SecretField): Promise<boolean> =>
    plaintextUnder(custody, candidate, field, key).then(Boolean, () => false);
  for (const field of fieldsWith(file, 'envelope')) {
    if (!(await opens(file, field)) && (await opens(staged, field)))
      file = withField(file, field, staged.fields[field]);
  }
  return file;
}

function trySaving({ path, text }: ConfigFile): boolean {
  try {
    assertReplaceable(path);
    replaceKeepingMode(path, text);
    return true;
  } catch {
    return false;
  }
}

/** Call it with the key that opens the keyring. Returns what the operator must still do by hand, if anything. */
export async function finishChange(custody: Custody, key: string, keyIsStaged: boolean): Promise<string | undefined> {
  const { nextConfig, nextMasterKey, masterKey } = custody.places;
  const config = await configUnder(custody, key);
  const changed = config !== custody.configFile;
  const saved = changed && trySaving(config);
  if (saved) {
    custody.configFile = config;
    fs.rmSync(nextConfig, { force: true });
  }
  try {
    if (keyIsStaged) renameDurably(nextMasterKey, masterKey);
  } catch (error) {
    // Another process has finished it.
    if (codeOf(error) !== 'ENOENT') throw error;
  }
  if (!changed || saved) return undefined;
  const fields = fieldsWith(config, 'envelope').join(', ');
  return `${config.path} is read-only, and still has ${fields} under the old master key. Update it with: cp ${shellWord(nextConfig)} ${shellWord(config.path)}`;
}

/** Only for a process that has entered: no `rotate-key` is running then, so what is still staged is left over. */
export async function discardChange(custody: Custody, { masterKey: key, keyring }: Store): Promise<void> {
  const installedAt = new Date(keyring.dataKeys[0]?.createdAt ?? 0);
  const { nextConfig, nextMasterKey } = custody.places;
  // A staged key that is older than this database belongs to another one.
  if ((fs.statSync(nextMasterKey, { throwIfNoEntry: false })?.mtime ?? 0) > installedAt)
    fs.rmSync(nextMasterKey, { force: true });
  if ((await configUnder(custody, key)) === custody.configFile) fs.rmSync(nextConfig, { force: true });
}
