import { randomBytes } from 'node:crypto';
import { base32nopad } from '@scure/base';
import { sha256Hex } from './hash';

export function newApiKey(): string {
  return `sk-cap-${base32nopad.encode(randomBytes(32))}`;
}

export function isApiKey(text: string): boolean {
  return /^sk-cap-[A-Z2-7]{52}$/.test(text);
}

/** A key holds 256 random bits, so a fast hash is enough. */
export function hashApiKey(key: string): string {
  return sha256Hex(key);
}

export function fingerprintOf(hash: string): string {
  return hash.slice(0, 8);
}
