import { createHmac, hash, hkdfSync, timingSafeEqual, type BinaryToTextEncoding } from 'node:crypto';

export function sha256Hex(text: string): string {
  return hash('sha256', text);
}

export function hmac(key: Uint8Array, message: Uint8Array | string): Buffer {
  return createHmac('sha256', key).update(message).digest();
}

export function hmacText(key: Uint8Array, message: string, encoding: BinaryToTextEncoding = 'base64url'): string {
  return createHmac('sha256', key).update(message).digest(encoding);
}

export function hkdf(secret: Uint8Array, salt: Uint8Array, info: string): Buffer {
  return Buffer.from(hkdfSync('sha256', secret, salt, info, 32));
}

export function sameBytes(left: Uint8Array, right: Uint8Array): boolean {
  return left.length === right.length && timingSafeEqual(left, right);
}

export const sameText = (left: string, right: string): boolean => sameBytes(Buffer.from(left), Buffer.from(right));
