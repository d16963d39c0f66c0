import { createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { signatureOf } from './signatures';

test('a field that is signed later changes no signature of a row that lacks it', () => {
  const rightsKey = Buffer.alloc(32, 1);
  const row = { id: 'i', hash: 'h', userId: 'u', label: 'l', createdAt: 1, expiresAt: 2 };
  const always = ['short_keys', 'i', 'h', 'u', null, null, null, 'l', 1, 2];
  for (const [more, cells] of [
    [{}, []],
    [{ loan: 'terms' }, ['terms']],
    [{ protectedUntil: new Date(3) }, [null, 3]],
  ])
    expect(signatureOf({ rightsKey }, 'shortKey', { ...row, ...more })).toBe(
      createHmac('sha256', rightsKey)
        .update(JSON.stringify([...always, ...cells]))
        .digest('base64url'),
    );
});
