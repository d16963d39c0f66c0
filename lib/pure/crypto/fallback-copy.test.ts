import { createDecipheriv, hkdfSync } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hashApiKey, newApiKey } from './api-key';
import { looksLikeCopy, openCopyPlaintext, sealCopy } from './fallback-copy';

const key = newApiKey();

test('a copy opens with its key and client, and not with the hash that the server stores', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), (text) => {
      const copy = sealCopy(key, 'app', text);
      const attempts = [
        [key, 'app'],
        [hashApiKey(key), 'app'],
        [newApiKey(), 'app'],
        [key, 'other'],
      ];
      expect(attempts.map((owner) => openCopyPlaintext(...owner, copy))).toEqual([
        text,
        undefined,
        undefined,
        undefined,
      ]);
    }),
  );
});

test('a copy that is cut anywhere opens to nothing, and is still known for a copy', () => {
  const copy = sealCopy(key, 'app', 'text').trim();
  for (let length = 0; length < copy.length; length++)
    expect([openCopyPlaintext(key, 'app', copy.slice(0, length)), looksLikeCopy(copy.slice(0, length))]).toEqual([
      undefined,
      true,
    ]);
  expect(['A=1', '{}', '{"url":"x"}'].filter(looksLikeCopy)).toEqual([]);
});

test('the manual’s description opens a copy with node:crypto alone', () => {
  const fields = JSON.parse(sealCopy(key, 'app', 'zoë'));
  const [salt, iv, data] = ['salt', 'iv', 'data'].map((name) => Buffer.from(fields[name], 'base64'));
  const cipher = createDecipheriv(
    'aes-256-gcm',
    Buffer.from(hkdfSync('sha256', key, salt, 'keyward-fallback-v1', 32)),
    iv,
  );
  cipher.setAAD(Buffer.from('fallback/app')).setAuthTag(data.subarray(-16));
  expect(Buffer.concat([cipher.update(data.subarray(0, -16)), cipher.final()]).toString()).toBe('zoë');
});
