import { exportJWK } from 'jose';
import { expect, test } from 'vitest';
import { startIssuer } from '@/test/support/issuer';
import { addTrust } from '@/test/support/logins';
import { events, storeWith } from '@/test/support/store';

test('a trust that cannot be safe is refused beside its field, and nothing of it is stored', async () => {
  const [store, issuer] = [await storeWith(), await startIssuer()];
  const privateKey = await exportJWK((await issuer.addKey()).privateKey);
  const cases = [
    [
      { issuer: 'https://token.actions.githubusercontent.com', claims: { ref: 'refs/heads/main' } },
      'claims',
      'repository_id',
    ],
    [{ claims: { sub: [] } }, 'claims', 'pattern'],
    [{ audience: ' ' }, 'audience', 'empty'],
    [{ issuer: 'cluster' }, 'issuer', 'discovery'],
    [{ jwksUrl: 'https://user:hunter2@example.com' }, 'jwksUrl', 'no user'],
    [{ jwksUrl: 'file:///keys' }, 'jwksUrl', 'https://'],
    [{ jwksUrl: issuer.url, jwks: issuer.jwks() }, 'jwks', 'not both'],
    [{ jwks: '{"keys": [' }, 'jwks', 'not a JWKS'],
    [{ jwks: '' }, 'jwks', 'not a JWKS'],
    [{ jwks: { keys: [privateKey] } }, 'jwks', 'only public'],
    [{ jwks: { keys: [{ kty: 'oct', k: 'aHVudGVyMg' }] } }, 'jwks', 'only public'],
    [{ ttlSeconds: 86_401 }, 'ttlSeconds', '86,400'],
    [{ grants: [{ level: 'manage', client: 'app' }] }, 'level', 'not manage'],
  ];
  for (const [changes, field, message] of cases)
    await expect(addTrust(store, issuer.trust(changes))).rejects.toMatchObject({
      field,
      message: expect.stringContaining(message),
    });
  expect([await store.db.orm.trust.count(), await events(store, { action: 'trust.create' })]).toEqual([0, []]);
});

test('a trust’s name is taken once, and the address of its keys is in no plain column or event', async () => {
  const [store, issuer] = [await storeWith(), await startIssuer()];
  await addTrust(store, issuer.trust({ jwksUrl: `${issuer.url}/keys?token=hunter2` }));
  await expect(addTrust(store, issuer.trust({ name: 'Deploy' }))).rejects.toMatchObject({ code: 'conflict' });
  expect(JSON.stringify([await store.db.orm.trust.findMany(), await events(store)])).not.toContain('hunter2');
});
