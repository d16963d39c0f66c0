import { createHash } from 'node:crypto';
import { base32nopad } from '@scure/base';
import { expect, test } from 'vitest';
import { fingerprintOf, hashApiKey, newApiKey } from './api-key';

test('a key is sk-cap- and 32 bytes in base32, and every one of its bits varies', () => {
  const keys = Array.from({ length: 2000 }, newApiKey);
  expect(keys.filter((key) => !/^sk-cap-[A-Z2-7]{52}$/.test(key))).toEqual([]);
  expect(new Set(keys).size).toBe(2000);
  const decoded = keys.map((key) => base32nopad.decode(key.slice(7)));
  const ones = Array.from(
    { length: 256 },
    (_, bit) => decoded.filter((bytes) => bytes[bit >> 3] & (1 << (bit % 8))).length,
  );
  // Nine standard deviations, which chance does not reach.
  expect(ones.filter((count) => Math.abs(count - 1000) > 200)).toEqual([]);
});

test('the hash is the SHA-256 of the whole key, and the fingerprint its first 8 digits', () => {
  const key = newApiKey();
  const hash = createHash('sha256').update(key).digest('hex');
  expect([hashApiKey(key), fingerprintOf(hashApiKey(key))]).toEqual([hash, hash.slice(0, 8)]);
});
