import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { openPlaintextUnderDataKey, parseEnvelope, sealUnderDataKey } from '@/lib/pure/crypto/envelope';
import { findDataKey, type Keyring } from './keyring';

export interface VersionPlace {
  clientId: string;
  name: string;
  version: number;
  template: boolean | number | null;
}

/** It says whether the value is a template, so that no change to the database can turn one kind into the other. */
export function secretContext({ clientId, name, version, template }: VersionPlace): string {
  return `client_secrets/${clientId}/${name}/${version}${template ? '/template' : ''}`;
}

export function rowContext(table: string, id: string, column: string): string {
  return `${table}/${id}/${column}`;
}

function bytesOf(keyring: Keyring, version: number): Buffer {
  const key = findDataKey(keyring, version);
  if (key?.bytes) return key.bytes;
  throw new KeywardError(
    'unknown_key_version',
    `It needs data key v${version}, which ${key ? 'has been destroyed' : 'is not in the keyring'}.`,
  );
}

export function sealValue(keyring: Keyring, plaintext: string, context: string): string {
  return sealUnderDataKey(keyring.current, bytesOf(keyring, keyring.current), plaintext, context);
}

/** A value that does not decrypt is a result and not an exception, because one such value must not stop the rest. */
export type Opened = { plaintext: string; keyVersion: number } | { problem: KeywardError };

export function openPlaintext(keyring: Keyring, value: string, context: string): Opened {
  try {
    const envelope = parseEnvelope(value);
    const { keyVersion } = envelope;
    return { keyVersion, plaintext: openPlaintextUnderDataKey(bytesOf(keyring, keyVersion), envelope, context) };
  } catch (problem) {
    if (isKeywardError(problem)) return { problem };
    throw problem;
  }
}

/** For two values of one secret that are at hand, where digests would say the same. One that does not decrypt is like no other. */
export function isSameValue(...[one, other]: (Opened | { plaintext?: string } | undefined)[]): boolean {
  const textOf = (value: typeof one): string | undefined =>
    value && 'plaintext' in value ? value.plaintext : undefined;
  return textOf(one) !== undefined && textOf(one) === textOf(other);
}

/** For callers that cannot go on without the value. `label` names it in the error. */
export function requirePlaintext(opened: Opened, label: string): string {
  if ('plaintext' in opened) return opened.plaintext;
  throw new KeywardError('does_not_decrypt', `${label} does not decrypt. ${opened.problem.message}`);
}
