import {
  createHmac,
  createSecretKey,
  hash,
  hkdfSync,
  timingSafeEqual,
  type BinaryToTextEncoding,
  type KeyObject,
} from 'node:crypto';

export function sha256Hex(text: string): string {
  return hash('sha256', text);
}

export function hmac(key: Uint8Array, message: Uint8Array | string): Buffer {
  return createHmac('sha256', key).update(message).digest();
}

export function hmacText(key: Uint8Array, message: string, encoding: BinaryToTextEncoding = 'base64url'): string {
  return createHmac('sha256', key).update(message).digest(encoding);
}

/** Making one takes longer than deriving a key from it, and a data key serves for every value. */
const keyObjects = new WeakMap<Uint8Array, KeyObject>();

export function hkdf(secret: Uint8Array, salt: Uint8Array, info: string): Buffer {
  const key = keyObjects.get(secret) ?? createSecretKey(secret);
  keyObjects.set(secret, key);
  return Buffer.from(hkdfSync('sha256', key, salt, info, 32));
}

export function sameBytes(left: Uint8Array, right: Uint8Array): boolean {
  return left.length === right.length && timingSafeEqual(left, right);
}

export const sameText = (left: string, right: string): boolean => sameBytes(Buffer.from(left), Buffer.from(right));
