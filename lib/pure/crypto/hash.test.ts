import { createHmac, hkdfSync } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hkdf, hmac, hmacText } from './hash';

const bytes = fc.uint8Array({ maxLength: 200, size: 'max' });
const text = fc.array(fc.nat(0xffff), { size: 'medium' }).map((units) => String.fromCharCode(...units));

test('HMAC is OpenSSL’s for keys of any length, and for any bytes or text', () => {
  const examples = [63, 64, 65].map((length) => [new Uint8Array(length).fill(7), 'x'.repeat(100_000)]);
  fc.assert(
    fc.property(bytes, fc.oneof(bytes, text), (key, message) => {
      const expected = createHmac('sha256', key).update(message).digest();
      expect([hmac(key, message), hmacText(key, message)]).toEqual([expected, expected.toString('base64url')]);
    }),
    { numRuns: 1000, examples },
  );
});

test('HKDF is OpenSSL’s', () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 1 }), bytes, fc.string(), (secret, salt, info) => {
      expect(hkdf(secret, salt, info)).toEqual(Buffer.from(hkdfSync('sha256', secret, salt, info, 32)));
    }),
  );
});
