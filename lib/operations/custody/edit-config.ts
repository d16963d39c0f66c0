import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { assertReplaceable, makePrivateFolder, replaceKeepingMode } from '@/lib/base/files';
import { checkSecretField, FIELDS, isSecretField, type FieldName, type SecretField } from '@/lib/store/config/config';
import { withField, type ConfigFile } from '@/lib/store/config/config-file';
import { fieldsWith, protectionOf, withSealedField } from '@/lib/store/config/resolve-config';
import { parseDatabaseUrl } from '@/lib/store/db/database-url';
import { nextVersion } from '@/lib/store/keyring/keyring';
import type { Custody } from './custody';
import { findKey, generateKey, missingKey, type HeldKey } from './find-key';
import { loadConfig, withInstallation } from './open-installation';

/** Returns nothing only if a new one may be made, because nothing can be under an earlier one. */
export async function existingMasterKey(custody: Custody): Promise<HeldKey | undefined> {
  const { places, configFile } = custody;
  const held = await findKey(custody, 'master');
  if (held) return held;
  if (fs.existsSync(places.database)) throw missingKey(custody, 'master', places.database);
  if (fieldsWith(configFile, 'envelope').length > 0) throw missingKey(custody, 'master', configFile.path);
  return undefined;
}

export function warnOfNewMasterKey(custody: Custody): void {
  const { places } = custody;
  custody.log.warn(
    {},
    `There was no master key, so ${places.masterKey} was made. For a database that has data already, use its master key instead.`,
  );
}

async function masterKeyForConfig(custody: Custody): Promise<HeldKey> {
  const held = await existingMasterKey(custody);
  if (!held) warnOfNewMasterKey(custody);
  return held ?? generateKey(custody, 'master');
}

export function saveConfig(custody: Custody, file: ConfigFile): void {
  if (file === custody.configFile) return;
  makePrivateFolder(path.dirname(file.path));
  assertReplaceable(file.path);
  replaceKeepingMode(file.path, file.text);
  custody.configFile = file;
}

function requireValid(field: SecretField, plaintext: string): void {
  try {
    checkSecretField(field, plaintext);
  } catch (error) {
    throw isKeywardError(error)
      ? new KeywardError('invalid_input', `${field} ${error.message}. Nothing was changed.`)
      : error;
  }
}

/** Refuses now what a start would refuse, without connecting. */
export function checkDatabaseUrl({ log }: Custody, url: string | undefined): void {
  for (const warning of url ? parseDatabaseUrl(url).warnings : []) log.warn({}, warning);
}

/** A secret field is stored encrypted, unless the text is itself a reference. Empty text removes the field. */
export async function setField(custody: Custody, field: FieldName, text: string): Promise<void> {
  const file = custody.configFile;
  if (!text) return saveConfig(custody, withField(file, field, undefined));
  if (isSecretField(field)) {
    if (protectionOf(text) !== 'plain text') return saveConfig(custody, withField(file, field, text));
    requireValid(field, text);
    if (field === 'database.url') checkDatabaseUrl(custody, text);
    return saveConfig(custody, await withSealedField(file, field, text, (await masterKeyForConfig(custody)).text));
  }
  const typed: unknown = /^(true|false|-?\d+|(0|[1-9]\d*)\.\d+)$/.test(text) ? JSON.parse(text) : text;
  const result = [typed, text].map((value) => FIELDS[field].safeParse(value));
  const accepted = result.find(({ success }) => success);
  if (!accepted)
    throw new KeywardError('invalid_input', `${field} ${result[0]?.error?.issues[0]?.message}. Nothing was changed.`);
  saveConfig(custody, withField(file, field, accepted.data));
}

/** Returns the fields that were plain text and are now envelopes. */
export async function encryptFields(custody: Custody): Promise<SecretField[]> {
  let file = custody.configFile;
  const fields = fieldsWith(file, 'plain text');
  if (fields.length === 0) return fields;
  for (const field of fields) requireValid(field, file.fields[field] as string);
  const { text: masterKey } = await masterKeyForConfig(custody);
  for (const field of fields) file = await withSealedField(file, field, file.fields[field] as string, masterKey);
  saveConfig(custody, file);
  return fields;
}

/** Puts a new data key first in `encryptionKeys`. The next start adopts it. */
export async function addConfigKey(custody: Custody): Promise<{ version: number; keyringSeen: boolean }> {
  const masterKey = await masterKeyForConfig(custody);
  const { encryptionKeys } = await loadConfig(custody, masterKey);
  const aboveKeyring = await withInstallation(custody, { as: 'command', masterKey }, ({ store }) =>
    Promise.resolve(nextVersion(store.keyring)),
  ).catch((error: unknown) => {
    if (!isKeywardError(error) || error.code === 'does_not_decrypt') throw error;
    return undefined;
  });
  const version = Math.max(aboveKeyring ?? 1, ...encryptionKeys.map((key) => key.version + 1));
  const list = [{ version, bytes: randomBytes(32) }, ...encryptionKeys]
    .map((key) => `v${key.version}:${key.bytes.toString('base64')}`)
    .join(',');
  saveConfig(custody, await withSealedField(custody.configFile, 'encryptionKeys', list, masterKey.text));
  return { version, keyringSeen: aboveKeyring !== undefined };
}

/** Each field that is set. A secret one shows only how it is protected. */
export function maskedFields({ fields }: ConfigFile): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(fields).map(([name, value]) => {
      const protection = isSecretField(name) ? protectionOf(value) : 'empty';
      return [name, protection === 'empty' || protection === 'file' ? value : `******** (${protection})`];
    }),
  );
}
