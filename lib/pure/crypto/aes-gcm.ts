import { randomBytes, randomFillSync } from 'node:crypto';
import { gcm } from '@noble/ciphers/aes.js';
import { KeywardError } from '@/lib/base/errors';

export const SALT_BYTES = 16;
export const IV_BYTES = 12;
export const TAG_BYTES = 16;

export interface Sealed {
  iv: Uint8Array;
  /** The ciphertext, then its tag. */
  data: Uint8Array;
}

export function newSalt(): Buffer {
  return randomBytes(SALT_BYTES);
}

/** AES-256-GCM (NIST SP 800-38D) under a random 96-bit IV. */
export function encrypt(key: Uint8Array, plaintext: string, context: string): Sealed {
  const iv = randomFillSync(Buffer.allocUnsafe(IV_BYTES));
  return { iv, data: gcm(key, iv, Buffer.from(context)).encrypt(Buffer.from(plaintext)) };
}

export function decryptPlaintext(key: Uint8Array, { iv, data }: Sealed, context: string): string {
  try {
    // Buffer keeps a leading byte-order mark, which TextDecoder would drop.
    return Buffer.from(gcm(key, iv, Buffer.from(context)).decrypt(data)).toString();
  } catch {
    throw new KeywardError('does_not_decrypt', 'It was changed, moved, or encrypted under another key.');
  }
}

/** Strict, because Buffer skips what it does not understand. */
export function fromBase64(text: unknown): Buffer | undefined {
  if (typeof text !== 'string') return undefined;
  const bytes = Buffer.from(text, 'base64');
  return bytes.toString('base64') === text ? bytes : undefined;
}

export function toBase64(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('base64');
}
