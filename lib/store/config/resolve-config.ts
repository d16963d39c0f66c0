import path from 'node:path';
import { isKeywardError } from '@/lib/base/errors';
import { isEncValue } from '@/lib/pure/crypto/enc-value';
import { openPlaintextUnderMasterKey, prepareMasterSeal } from '@/lib/pure/crypto/master-key';
import { checkSecretField, SECRET_FIELDS, toConfig, type Config, type FieldName, type SecretField } from './config';
import { fieldProblem, withField, type ConfigFile } from './config-file';
import { readReferencedPlaintext } from './file-reference';

/** Asked only when a field needs them. */
export interface Unlockers {
  masterKey(): Promise<string>;
  encPlaintext(value: string, what: string): Promise<string>;
}

export type Protection = 'empty' | 'plain text' | 'file' | 'enc' | 'envelope';

export function protectionOf(value: unknown): Protection {
  if (!value) return 'empty';
  if (typeof value !== 'string' || /^\{\s*"keyVersion"/.test(value)) return 'envelope';
  if (value.startsWith('file://')) return 'file';
  return isEncValue(value) ? 'enc' : 'plain text';
}

export function fieldsWith(file: ConfigFile, protection: Protection): SecretField[] {
  return SECRET_FIELDS.filter((field) => protectionOf(file.fields[field]) === protection);
}

export async function fieldPlaintext(
  file: ConfigFile,
  field: SecretField,
  unlockers: Unlockers,
): Promise<string | undefined> {
  const value = file.fields[field];
  const protection = protectionOf(value);
  if (protection === 'empty') return undefined;
  let text = typeof value === 'string' ? value : JSON.stringify(value);
  if (protection === 'enc') text = await unlockers.encPlaintext(text, `${field} in ${file.path}`);
  if (protection === 'envelope') {
    text = await openPlaintextUnderMasterKey(await unlockers.masterKey(), text, `config/${field}`).catch(() => {
      throw fieldProblem(
        file,
        field,
        'does not decrypt with this master key. Use the key that encrypted it, or set it again with "keyward config set"',
        'does_not_decrypt',
      );
    });
  }
  try {
    if (protection === 'file') text = readReferencedPlaintext(path.dirname(file.path), text);
    checkSecretField(field, text);
    return text;
  } catch (error) {
    throw isKeywardError(error, 'invalid_input') ? fieldProblem(file, field, error.message) : error;
  }
}

export async function withSealedField(
  file: ConfigFile,
  field: SecretField,
  plaintext: string,
  masterKey: string,
): Promise<ConfigFile> {
  const seal = await prepareMasterSeal(masterKey);
  return withField(file, field, JSON.parse(seal(plaintext, `config/${field}`)));
}

/** All or none of each. */
const TOGETHER: FieldName[][] = [
  ['oidc.issuer', 'oidc.clientId'],
  ['tls.certFile', 'tls.keyFile'],
  ['backup.s3.bucket', 'backup.s3.accessKeyId', 'backup.s3.secretAccessKey'],
];

export async function resolveConfig(file: ConfigFile, unlockers: Unlockers): Promise<Config> {
  const { fields } = file;
  for (const names of TOGETHER) {
    const [set, missing] = [names.find((name) => fields[name]), names.filter((name) => !fields[name])];
    if (set && missing.length > 0) throw fieldProblem(file, set, `needs ${missing.join(' and ')} too`);
  }
  const secrets: Partial<Record<SecretField, string>> = {};
  for (const field of SECRET_FIELDS) secrets[field] = await fieldPlaintext(file, field, unlockers);
  return toConfig(file.fields, secrets);
}
