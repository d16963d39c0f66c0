import fc from 'fast-check';
import { expect, test } from 'vitest';
import vectors from '@/test/fixtures/enc-values.json';
import { anyValue } from '@/test/support/arbitraries';
import { openEncPlaintext, sealEncValue } from './enc-value';

const sshKey = Buffer.from(vectors.sshKeyFileBase64, 'base64');

test.each(vectors.cases)('the enc:// vector holds: $name', ({ passphrase, useSshKey, value, plaintext, fails }) => {
  const open = () => openEncPlaintext({ passphrase, sshKey: useSshKey ? sshKey : undefined }, value);
  if (fails) expect(open).toThrow(expect.objectContaining({ code: fails }));
  else expect(open()).toBe(plaintext);
});

test('any text comes back with both factors, and with one alone it does not', () => {
  fc.assert(
    fc.property(anyValue, fc.string({ minLength: 1 }), (plaintext, passphrase) => {
      const value = sealEncValue({ passphrase, sshKey }, plaintext);
      expect(openEncPlaintext({ passphrase, sshKey }, value)).toBe(plaintext);
      expect(() => openEncPlaintext({ passphrase, sshKey: undefined }, value)).toThrow();
    }),
  );
});
