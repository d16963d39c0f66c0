import { randomBytes } from 'node:crypto';
import { base32nopad } from '@scure/base';
import { API_KEY } from '@/lib/pure/schemas/limits';
import { sha256Hex } from './hash';

export function newApiKey(): string {
  return `sk-cap-${base32nopad.encode(randomBytes(32))}`;
}

export function isApiKey(text: string): boolean {
  return API_KEY.test(text);
}

/** A key holds 256 random bits, so a fast hash is enough. */
export function hashApiKey(key: string): string {
  return sha256Hex(key);
}

export function fingerprintOf(hash: string): string {
  return hash.slice(0, 8);
}
