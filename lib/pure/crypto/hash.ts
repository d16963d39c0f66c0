import { createHmac, hash, timingSafeEqual } from 'node:crypto';

export function sha256Hex(text: string): string {
  return hash('sha256', text);
}

export function hmac(key: Uint8Array, message: Uint8Array | string): Buffer {
  return createHmac('sha256', key).update(message).digest();
}

/** HKDF-SHA256 (RFC 5869) for 32 bytes, which is one block: extract, then expand once. */
export function hkdf(secret: Uint8Array, salt: Uint8Array, info: string): Buffer {
  return hmac(hmac(salt, secret), `${info}\x01`);
}

export function sameBytes(left: Uint8Array, right: Uint8Array): boolean {
  return left.length === right.length && timingSafeEqual(left, right);
}
