import { createHmac, hash, timingSafeEqual } from 'node:crypto';

export function sha256Hex(text: string): string {
  return hash('sha256', text);
}

export function hmac(key: Uint8Array, message: Uint8Array | string): Buffer {
  return createHmac('sha256', key).update(message).digest();
}

/** As text, which is quicker than a buffer. */
export function hmacText(key: Uint8Array, message: string): string {
  return createHmac('sha256', key).update(message).digest('base64url');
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
