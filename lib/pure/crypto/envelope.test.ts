import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openPlaintext, sealValue } from '@/lib/store/keyring/seal-value';
import vectors from '@/test/fixtures/envelopes.json';
import { anyValue } from '@/test/support/arbitraries';
import { openPlaintextUnderMasterKey, prepareMasterSeal } from './master-key';

const dataKeys = Object.entries(vectors.dataKeys).map(([version, key]) => ({
  version: Number(version),
  bytes: Buffer.from(key, 'base64'),
}));
const keyring = { current: 2, dataKeys };

test.each(vectors.underDataKey)(
  'the vector under a data key holds: $name',
  ({ envelope, context, plaintext, fails }) => {
    const opened = openPlaintext(keyring, JSON.stringify(envelope), context);
    expect({ plaintext: opened.plaintext, fails: opened.problem?.code }).toEqual({ plaintext, fails });
  },
);

test.each(vectors.underMasterKey)(
  'the vector under the master key holds: $name',
  async ({ masterKey, envelope, context, plaintext }) => {
    expect(await openPlaintextUnderMasterKey(masterKey, JSON.stringify(envelope), context)).toBe(plaintext);
  },
);

test('any text comes back whole, and only in its own context', () => {
  fc.assert(
    fc.property(anyValue, (value) => {
      const sealed = sealValue(keyring, value, 'here');
      expect(openPlaintext(keyring, sealed, 'here')).toEqual({ plaintext: value, keyVersion: 2 });
      expect(openPlaintext(keyring, sealed, 'there').problem.code).toBe('does_not_decrypt');
    }),
  );
});

test('an envelope with any one character changed does not open', () => {
  const sealed = sealValue(keyring, 'value', 'here');
  for (let at = 0; at < sealed.length; at++) {
    const changed = sealed.slice(0, at) + (sealed[at] === '1' ? '3' : '1') + sealed.slice(at + 1);
    expect(openPlaintext(keyring, changed, 'here')).toHaveProperty('problem');
  }
});

test('no two envelopes share a salt or an IV', () => {
  const envelopes = Array.from({ length: 2000 }, () => JSON.parse(sealValue(keyring, '', 'here')));
  expect(Object.keys(envelopes[0])).toEqual(['keyVersion', 'salt', 'iv', 'data']);
  expect(new Set(envelopes.flatMap(({ salt, iv }) => [salt, iv])).size).toBe(4000);
});

test('a master key that is not hex keeps its letter case', async () => {
  const key = 'A Master Key That A Person Has Chosen';
  const sealed = (await prepareMasterSeal(key))('value', 'keyring');
  await expect(openPlaintextUnderMasterKey(key.toLowerCase(), sealed, 'keyring')).rejects.toMatchObject({
    code: 'does_not_decrypt',
  });
});
