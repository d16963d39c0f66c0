import { Secret, TOTP } from 'otpauth';
import { describe, expect, test } from 'vitest';
import { undeleteSecret } from '@/lib/operations/changes/delete-secret';
import { signInWithPassword } from '@/lib/operations/users/sign-in';
import { OPERATOR } from '@/lib/store/rights/caller';
import { dialect, newDatabaseUrl } from '@/test/support/databases';
import { Keyward } from '@/test/support/keyward';
import { inspect } from '@/test/support/offline';
import { releases } from '@/test/support/released';
import { get } from '@/test/support/store';
import { visitorAt } from '@/test/support/users';

async function opensWhole(keyward, { client, versions, keys, user, checkpoint }) {
  await keyward.ok(['doctor']);
  await keyward.ok(['audit', 'verify', '--checkpoint', checkpoint]);
  const exported = (await keyward.ok(['audit', 'export'])).stdout.trim().split('\n').map(JSON.parse);
  expect(exported.map(({ seq }) => seq)).toEqual(exported.map((_, index) => index + 1));

  // Before a server runs, which would purge the deleted secret once it is 30 days old.
  await inspect(keyward, async (store) => {
    expect(await store.db.orm.auditArchive.count()).toBe(1);
    await expect(get(store, 'DELETED')).rejects.toThrow('no secret named');
    await undeleteSecret(store, OPERATOR, { client, name: 'DELETED' });
    const signIn = (code) => signInWithPassword(store, visitorAt(), { ...user, code });
    await expect(signIn('')).rejects.toMatchObject({ code: 'code_required' });
    await signIn(new TOTP({ secret: Secret.fromBase32(user.seed) }).generate());
    await signIn(user.recoveryCodes[0].replaceAll('-', ''));
  });

  keyward.adminKey = keys.admin;
  const server = await keyward.start();
  // The writes of that release are in its archive.
  expect((await server.ok('GET', `/clients/${client}/secrets/PASSWORD/holders`)).items).toMatchObject([
    { actor: `user:${user.email}`, version: versions.PASSWORD.length, current: true },
  ]);
  const exposed = async () =>
    (await server.ok('GET', `/exposure?actor=user:${user.email}`)).items.map(({ name }) => name);
  expect(await exposed()).toContain('PASSWORD');
  const { items: found } = await server.ok('POST', '/find', { text: `PASSWORD="${versions.PASSWORD[0]}"` });
  expect(found).toContainEqual({ client, name: 'PASSWORD', version: 1, current: false, line: 1 });
  for (const [name, values] of Object.entries(versions)) {
    const read = (_, index) => server.ok('GET', `/clients/${client}/secrets/${name}?version=${index + 1}`);
    expect((await Promise.all(values.map(read))).map(({ value }) => value)).toEqual(values);
  }
  const { items } = await server.ok('GET', `/clients/${client}/secrets`);
  expect(items.map(({ note }) => note)).toEqual(items.map(({ name }) => `About ${name}`));
  const answers = await Promise.all([keys.active, keys.expired, keys.revoked].map(server.verify));
  expect(answers.map(({ body }) => body.error?.code)).toEqual([undefined, 'key_expired', 'key_revoked']);
  expect((await server.ok('GET', '/keyring')).versions.map(({ state }) => state)).toEqual(['destroyed', 'current']);

  await server.ok('PUT', `/clients/${client}/secrets/PASSWORD`, { value: 'newest' });
  expect(await server.finished(await server.ok('POST', '/rotations', { dryRun: false }))).toMatchObject({
    state: 'done',
    unreadableCount: 0,
  });
  expect((await server.secrets()).PASSWORD).toBe('newest');
  expect(await exposed()).not.toContain('PASSWORD');
  const { revision } = await server.ok('GET', `/clients/${client}`);
  await server.ok('POST', `/clients/${client}/changes/${revision}/undo`);
  expect((await server.secrets()).PASSWORD).toBe(versions.PASSWORD.at(-1));
  expect(await exposed()).toContain('PASSWORD');
  expect((await server.ok('GET', '/audit/verify')).ok).toBe(true);
}

describe.each(releases)('what $version stored', ({ version, file, bytes, json }) => {
  test.runIf(dialect === 'sqlite')('opens whole from its data directory', { tags: 'quick' }, async () => {
    const files = { 'keyward.db': bytes('store.db'), '.enckey': bytes('master.key'), '.dbkey': bytes('database.key') };
    await opensWhole(new Keyward(undefined, files), json('contents.json'));
  });

  // A restore builds the tables as the release had them, and then migrates.
  test('opens whole from its backup', async () => {
    const keyward = new Keyward({ database: { url: await newDatabaseUrl() } }, { '.enckey': bytes('master.key') });
    await keyward.ok(['restore', file('store.backup')]);
    await opensWhole(keyward, json('contents.json'));
  });

  // 0.1.0 had none of them.
  test.skipIf(version === '0.1.0')(
    'has its grants and integrations, which can be edited and rotated',
    { tags: 'quick' },
    async () => {
      const { admin, key, fetched, lists } = json('every-kind.json');
      const keyward = new Keyward({ database: { url: await newDatabaseUrl() } }, { '.enckey': bytes('master.key') });
      await keyward.ok(['restore', file('every-kind.backup')]);
      await keyward.ok(['doctor']);
      keyward.adminKey = admin;
      const server = await keyward.start();
      for (const [list, items] of Object.entries(lists))
        expect((await server.ok('GET', `/${list}`)).items, list).toMatchObject(items);
      expect(await server.ok('GET', '/clients/shop/export', undefined, key)).toEqual(fetched);

      await server.ok('PATCH', '/upstreams/model', { prefix: 'Token ' });
      await server.ok('PATCH', `/webhooks/${lists.webhooks[0].id}`, { name: 'Renamed' });
      await server.ok('PATCH', `/trusts/${lists.trusts[0].id}`, { ttlSeconds: 600 });
      await server.ok('PATCH', '/clients/shop/sources/db', { adminUrl: 'postgresql://admin:other@127.0.0.1:9/shop' });
      expect(await server.finished(await server.ok('POST', '/rotations', {}))).toMatchObject({
        state: 'done',
        unreadableCount: 0,
      });
    },
  );
});
