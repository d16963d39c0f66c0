import { createHash } from 'node:crypto';
import { KeywardError } from '@/lib/base/errors';
import { decryptPlaintext, encrypt, fromBase64, IV_BYTES, newSalt, SALT_BYTES, TAG_BYTES, toBase64 } from './aes-gcm';
import { hkdf, hmac } from './hash';

export interface Factors {
  passphrase: string;
  /** The bytes of an SSH private key file. */
  sshKey: Uint8Array | undefined;
}

const PREFIX = 'enc://';
const sha256 = (input: Uint8Array | string): Buffer => createHash('sha256').update(input).digest();

/** PicoClaw's derivation, so that values move between the two. */
function deriveKey({ passphrase, sshKey }: Factors, salt: Uint8Array): Buffer {
  if (!passphrase) throw new KeywardError('passphrase_required', 'A passphrase is needed.');
  return hkdf(sshKey ? hmac(sha256(sshKey), passphrase) : sha256(passphrase), salt, 'picoclaw-credential-v1');
}

export function isEncValue(text: string): boolean {
  return text.startsWith(PREFIX);
}

export function sealEncValue(factors: Factors, plaintext: string): string {
  const salt = newSalt();
  const { iv, data } = encrypt(deriveKey(factors, salt), plaintext, '');
  return PREFIX + toBase64(Buffer.concat([salt, iv, data]));
}

export function openEncPlaintext(factors: Factors, text: string): string {
  const bytes = fromBase64(text.slice(PREFIX.length));
  const head = SALT_BYTES + IV_BYTES;
  if (!bytes || bytes.length < head + TAG_BYTES)
    throw new KeywardError('malformed', 'The enc:// value is cut short or not base64.');
  const sealed = { iv: bytes.subarray(SALT_BYTES, head), data: bytes.subarray(head) };
  return decryptPlaintext(deriveKey(factors, bytes.subarray(0, SALT_BYTES)), sealed, '');
}
