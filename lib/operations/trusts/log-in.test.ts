import { SignJWT, UnsecuredJWT } from 'jose';
import { expect, test } from 'vitest';
import { HOUR, MINUTE, SECOND } from '@/lib/base/time';
import { listClientAccess } from '@/lib/operations/access/client-access';
import { exportSecretsPlaintext } from '@/lib/operations/fetching/export-secrets';
import { listHolders } from '@/lib/operations/holders/list-holders';
import { listKeys } from '@/lib/operations/keys/list-keys';
import { clearExpiredKeys } from '@/lib/operations/logins/short-key';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel, travelToNoon } from '@/test/support/clock';
import { newGate } from '@/test/support/gate';
import { AUDIENCE, JOB, startIssuer } from '@/test/support/issuer';
import { addTrust } from '@/test/support/logins';
import { events, rotate, tamper } from '@/test/support/store';
import { devAndProd, outcomeOf, tryRead, visitorAt } from '@/test/support/users';
import { deleteTrust } from './delete-trust';
import { logIn } from './log-in';
import { updateTrust } from './update-trust';

async function pipeline(more = {}, options = {}) {
  const [world, issuer] = [await newGate(options), await startIssuer()];
  const store = await devAndProd(world.store);
  const trust = await addTrust(store, issuer.trust({ grants: [{ level: 'read', environment: 'dev' }], ...more }));
  const login = async (jwt = issuer.token(), name = 'deploy') =>
    logIn(store, visitorAt(), { trust: name, jwt: await jwt });
  const reads = (key, client = 'app') =>
    world.as(key, (caller) => tryRead(store, caller, client)).catch(({ code }) => code);
  const lastReason = async () => (await events(store, { action: 'trust.login', outcome: 'refused' }))[0].details.found;
  return { ...world, issuer, trust, login, reads, lastReason };
}

test('a token gives a key with the trust’s grants for 15 minutes, which is in no list and is cleared away', async () => {
  const { store, login, reads } = await pipeline();
  const key = await login();
  expect([await reads(key), await reads(key, 'vault')]).toEqual(['allowed', 'forbidden']);
  expect((await listKeys(store, OPERATOR, { limit: 9 })).items).toEqual([]);
  travel(14 * MINUTE);
  await clearExpiredKeys(store);
  expect(await reads(key)).toBe('allowed');
  travel(61 * SECOND);
  expect(await reads(key)).toBe('key_expired');
  await clearExpiredKeys(store);
  expect(await store.db.orm.shortKey.count()).toBe(0);
});

test('the log names each job, also when its fetch repeats another’s, and the trust is the holder', async () => {
  travelToNoon();
  const { store, issuer, trust, login, as } = await pipeline();
  const jobs = [{}, { ref: 'refs/heads/next' }];
  for (const job of jobs)
    await as(await login(issuer.token(job)), (caller) =>
      exportSecretsPlaintext(store, caller, { client: 'app', format: 'json' }),
    );
  const named = ['deploy (acme/shop, next)', 'deploy (acme/shop, main)'].map((actorName) => ({
    actor: `trust:${trust.id}`,
    actorName,
  }));
  expect(await events(store, { action: 'trust.login' })).toMatchObject(named);
  expect(await events(store, { action: 'secret.read', target: 'secret:app/A' })).toMatchObject(named);
  expect(await events(store, { action: 'secret.read' })).toHaveLength(1);
  expect((await listHolders(store, OPERATOR, { client: 'app', name: 'A', limit: 9 })).items).toMatchObject([
    { actor: `trust:${trust.id}`, actorName: 'deploy', active: true, current: true },
  ]);
  expect((await listClientAccess(store, OPERATOR, { client: 'app', limit: 9 })).items).toMatchObject([
    { subject: `trust:${trust.id}`, subjectName: 'deploy', level: 'read' },
  ]);
});

test('each bad token gets the same answer, and the log says what was wrong and never has the token', async () => {
  const { store, issuer, login, lastReason } = await pipeline({
    claims: { repository_id: '74', ref: ['refs/heads/main', 'refs/tags/v*'] },
  });
  const [stranger, now] = [await startIssuer(), Math.floor(Date.now() / 1000)];
  const good = { ...JOB, iss: issuer.url, aud: AUDIENCE, exp: now + 300 };
  const [head, , signature] = (await issuer.token()).split('.');
  const publicKey = Buffer.from(JSON.stringify(issuer.jwks().keys[0]));
  const cases = [
    [issuer.token({ ref: 'refs/heads/other' }), 'the claim ref is refs/heads/other'],
    [issuer.token({ repository_id: undefined }), 'the claim repository_id is missing'],
    [issuer.token({ aud: 'elsewhere' }), 'the claim aud is elsewhere'],
    [issuer.token({ aud: undefined }), 'the claim aud is missing'],
    [issuer.token({ exp: undefined }), 'the claim exp is missing'],
    [issuer.token({ exp: now - 1 }), 'the claim exp has passed'],
    [issuer.token({ nbf: now + 200 }), 'the claim nbf is in the future'],
    [issuer.token({ iss: stranger.url }), 'the claim iss is not the trust’s issuer'],
    [stranger.token(good), 'no key of the issuer made the signature'],
    [
      `${head}.${Buffer.from(JSON.stringify({ ...good, more: 1 })).toString('base64url')}.${signature}`,
      'no key of the issuer made the signature',
    ],
    [new SignJWT(good).setProtectedHeader({ alg: 'HS256' }).sign(publicKey), 'the algorithm is not an asymmetric one'],
    [new UnsecuredJWT(good).encode(), 'the algorithm is not an asymmetric one'],
    ['nonsense', 'the token is not a JWT'],
  ];
  const answers = new Set();
  for (const [token, reason] of [...cases, [issuer.token(), 'no trust has the name that was given']]) {
    await store.refusals.flush();
    answers.add(
      await login(token, reason.startsWith('no trust') ? 'other' : 'deploy').catch(
        ({ status, code, message }) => `${status} ${code} ${message}`,
      ),
    );
    expect(await lastReason()).toBe(reason);
  }
  expect([...answers]).toEqual([
    '401 wrong_credentials The login was refused. An admin finds the reason in the audit log.',
  ]);
  expect(JSON.stringify([await events(store), store.logged])).not.toMatch(/eyJ/);
  expect([stranger.requests, await store.db.orm.shortKey.count()]).toEqual([[], 0]);
  expect(await outcomeOf(login(issuer.token({ ref: 'refs/tags/v2', aud: ['x', AUDIENCE], nbf: now + 20 })))).toBe(
    'allowed',
  );
});

test('keys come from discovery, an address or a pasted set, under each kind of algorithm', async () => {
  const { store, issuer, login } = await pipeline();
  const pairs = [await issuer.addKey('RS256'), await issuer.addKey('PS384'), await issuer.addKey('EdDSA')];
  await addTrust(store, issuer.trust({ name: 'pasted', issuer: 'no-address', jwks: JSON.stringify(issuer.jwks()) }));
  await addTrust(store, issuer.trust({ name: 'address', jwksUrl: `${issuer.url}/keys` }));
  await rotate(store);
  for (const pair of [...pairs, { ...pairs[1], jwk: {} }])
    await login(issuer.token({ iss: 'no-address' }, pair), 'pasted');
  expect(issuer.requests).toEqual([]);
  await login(undefined, 'address');
  await login();
  expect(issuer.requests).toEqual(['/keys', '/.well-known/openid-configuration', '/keys']);
});

test('a new key is followed and a withdrawn one forgotten, and a flood of unknown ones fetches once', async () => {
  const { issuer, login } = await pipeline();
  const [stranger, old] = [await startIssuer(), await issuer.token({ exp: Math.floor(Date.now() / 1000) + 7200 })];
  const fetches = () => issuer.requests.filter((path) => path === '/keys').length;
  await Promise.all([login(), login(), login()]);
  expect(fetches()).toBe(1);

  travel(6 * SECOND);
  const forged = await stranger.token({ iss: issuer.url });
  await Promise.all(Array.from({ length: 30 }, () => outcomeOf(login(forged))));
  travel(-SECOND);
  await outcomeOf(login(forged));
  expect(fetches()).toBe(2);

  travel(7 * SECOND);
  await issuer.addKey();
  expect([await outcomeOf(login()), await outcomeOf(login(old)), fetches()]).toEqual(['allowed', 'allowed', 3]);
  issuer.dropOldestKey();
  travel(11 * MINUTE);
  expect(await outcomeOf(login(old))).toBe('wrong_credentials');
});

test('an issuer that is down is outlasted for an hour, and one that misleads gives no keys', async () => {
  const { store, issuer, login, lastReason } = await pipeline();
  await login();
  issuer.handler = (_request, response) => response.writeHead(503).end();
  travel(11 * MINUTE);
  expect(await outcomeOf(login())).toBe('allowed');
  const answers = [
    [503, '', 'answered 503'],
    [200, '<html>', 'is not JSON'],
    [
      200,
      JSON.stringify({ issuer: 'https://other.example.com', jwks_uri: `${issuer.url}/keys` }),
      'names another issuer',
    ],
    [200, JSON.stringify({ issuer: issuer.url, jwks_uri: 'file:///keys' }), 'no jwks_uri'],
    [200, JSON.stringify({ issuer: issuer.url, jwks_uri: `${issuer.url}/keys` }), 'did not answer with a JWKS'],
  ];
  for (const [status, body, reason] of answers) {
    issuer.handler = (_request, response) => response.writeHead(status).end(body);
    travel(HOUR);
    await store.refusals.flush();
    expect([await outcomeOf(login()), await lastReason()]).toEqual([
      'wrong_credentials',
      expect.stringContaining(reason),
    ]);
  }
});

test('deleting a trust ends its keys on every server, and a new one of that name inherits nothing', async () => {
  const { store, issuer, trust, login, reads } = await pipeline();
  const [key, second] = [await login(), await newGate({ location: store.location })];
  expect(await outcomeOf(second.as(key, () => {}))).toBe('allowed');
  await deleteTrust(store, OPERATOR, trust);
  expect([await outcomeOf(second.as(key, () => {})), await outcomeOf(login())]).toEqual([
    'invalid_key',
    'wrong_credentials',
  ]);
  expect(await events(store, { action: 'trust.delete' })).toMatchObject([{ details: { grants: 1, keys: 1 } }]);
  await addTrust(store, issuer.trust());
  expect([await reads(key), await reads(await login())]).toEqual(['invalid_key', 'forbidden']);
});

test('an edit keeps a trust’s access, and ends its keys only if it changes who is let in', async () => {
  const { store, issuer, trust, login, reads } = await pipeline();
  const update = (changes) => updateTrust(store, OPERATOR, { id: trust.id, ...changes });
  const key = await login();
  expect(await update({ jwks: issuer.jwks(), ttlSeconds: 60, claims: { repository_id: ['74'] } })).toMatchObject({
    keysFrom: 'jwks',
    ttlSeconds: 60,
    issuer: issuer.url,
  });
  expect([await reads(key), await reads(await login())]).toEqual(['allowed', 'allowed']);
  for (const bad of [{ claims: { ref: '*' } }, { jwks: '{}' }, { jwksUrl: 'file:///keys' }])
    expect(await outcomeOf(update(bad))).toBe('invalid_input');

  expect(await update({ claims: { repository_id: '75' } })).toMatchObject({ keysFrom: 'jwks', ttlSeconds: 60 });
  expect([await reads(key), await outcomeOf(login())]).toEqual(['invalid_key', 'wrong_credentials']);
  expect(await reads(await login(issuer.token({ repository_id: '75' })))).toBe('allowed');
  expect(await events(store, { action: 'trust.update' })).toMatchObject([
    { details: { claims: ['repository_id: 75'], keys: 2 } },
    { details: { signingKeys: 'replaced', keys: 0 } },
  ]);
  await tamper(store, 'UPDATE trusts SET ttl_seconds = 86400');
  expect(await outcomeOf(update({ audience: 'other' }))).not.toBe('allowed');
});

test('a token that was being checked while the trust was narrowed gets no key', async () => {
  const { store, issuer, trust, login } = await pipeline();
  issuer.handler = async (_request, response) => {
    issuer.handler = undefined;
    await updateTrust(store, OPERATOR, { id: trust.id, claims: { repository_id: '75' } });
    response.end(JSON.stringify({ issuer: issuer.url, jwks_uri: `${issuer.url}/keys` }));
  };
  expect(await outcomeOf(login())).toBe('wrong_credentials');
});

test('a trust’s logins and its keys’ requests are each limited together', async () => {
  travelToNoon();
  const { login, reads } = await pipeline({}, { ratePerMinute: 1 });
  const keys = await Promise.all(Array.from({ length: 10 }, () => login()));
  expect(await outcomeOf(login())).toBe('rate_limited');
  expect(await Promise.all(keys.map((key) => reads(key)))).toEqual(Array(10).fill('allowed'));
  expect(await reads(keys[0])).toBe('rate_limited');
});

test('no change to the database widens a trust, lengthens its key or hands it another’s grant', async () => {
  const { store, issuer, trust, login, reads } = await pipeline();
  const other = await addTrust(store, issuer.trust({ name: 'other', claims: { repository_id: '75' } }));
  const key = await login(issuer.token({ repository_id: '75' }), 'other');
  await tamper(store, 'UPDATE "grants" SET trust_id = ?', [other.id]);
  expect(await reads(key)).toBe('forbidden');
  await tamper(store, 'UPDATE short_keys SET trust_id = ?', [trust.id]);
  expect(await reads(key)).toBe('invalid_key');
  const [{ rule }] = await store.db.sql.all('SELECT "rule" FROM trusts WHERE id = ?', [other.id]);
  await tamper(store, 'UPDATE trusts SET "rule" = ?', [rule]);
  expect(await outcomeOf(login(issuer.token({ repository_id: '75' })))).toBe('wrong_credentials');
  await tamper(store, 'UPDATE trusts SET ttl_seconds = 86400');
  expect(await outcomeOf(login(issuer.token({ repository_id: '75' }), 'other'))).toBe('wrong_credentials');
});
