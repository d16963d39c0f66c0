import { hash, timingSafeEqual, type BinaryToTextEncoding } from 'node:crypto';

export function sha256Hex(text: string): string {
  return hash('sha256', text);
}

const BLOCK = 64;
const DIGEST = 32;

/**
 * HMAC-SHA256 (RFC 2104) as two hashes. `createHmac` spends more on making its object than on hashing, and every value
 * that is read needs two.
 */
export function hmacText(
  key: Uint8Array,
  message: Uint8Array | string,
  encoding: BinaryToTextEncoding = 'base64url',
): string {
  const secret = key.length > BLOCK ? hash('sha256', key, 'buffer') : key;
  const inner = Buffer.allocUnsafe(BLOCK + Buffer.byteLength(message));
  const outer = Buffer.allocUnsafe(BLOCK + DIGEST);
  for (let at = 0; at < BLOCK; at++) {
    const byte = at < secret.length ? (secret[at] as number) : 0;
    inner[at] = byte ^ 0x36;
    outer[at] = byte ^ 0x5c;
  }
  if (typeof message === 'string') inner.write(message, BLOCK);
  else inner.set(message, BLOCK);
  outer.write(hash('sha256', inner, 'binary'), BLOCK, 'binary');
  const result = hash('sha256', outer, encoding);
  // They lie in a pool that other buffers share.
  for (let at = 0; at < BLOCK; at++) inner[at] = outer[at] = 0;
  return result;
}

export function hmac(key: Uint8Array, message: Uint8Array | string): Buffer {
  return Buffer.from(hmacText(key, message, 'binary'), 'binary');
}

/** HKDF-SHA256 (RFC 5869) for 32 bytes, which is one block: extract, then expand once. */
export function hkdf(secret: Uint8Array, salt: Uint8Array, info: string): Buffer {
  return hmac(hmac(salt, secret), `${info}\x01`);
}

/** It takes as long wherever they differ, and spares the two buffers of `sameBytes`. */
export function sameText(left: string, right: string): boolean {
  let difference = left.length ^ right.length;
  for (let at = 0; at < left.length; at++) difference |= left.charCodeAt(at) ^ right.charCodeAt(at);
  return difference === 0;
}

export function sameBytes(left: Uint8Array, right: Uint8Array): boolean {
  return left.length === right.length && timingSafeEqual(left, right);
}
