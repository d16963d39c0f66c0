import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { createGroup } from '@/lib/operations/access/change-group';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { readBackup } from '@/lib/operations/backup/backup-file';
import { createBackup } from '@/lib/operations/backup/create-backup';
import { confirmRevoked } from '@/lib/operations/checklists/confirm-revoked';
import { reportLeak } from '@/lib/operations/checklists/report-leak';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { raiseConcerns } from '@/lib/operations/overview/raise-concerns';
import { setPersonal } from '@/lib/operations/personal/set-personal';
import { beginSecondFactor } from '@/lib/operations/users/second-factor';
import { tables } from '@/lib/store/db/tables';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, valuesOf } from '@/test/support/changes';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { travel } from '@/test/support/clock';
import { hasServer, newDatabaseUrl } from '@/test/support/databases';
import { trusting } from '@/test/support/issuer';
import { Keyward } from '@/test/support/keyward';
import { inspect } from '@/test/support/offline';
import { Process } from '@/test/support/process';
import { newPlatform } from '@/test/support/platforms';
import { newReceiver } from '@/test/support/receiver';
import { sourceBody } from '@/test/support/source-servers';
import { get, manySecrets, storeWith } from '@/test/support/store';
import { hasProgram, PYTHON } from '@/test/support/tools';
import { firstAdmin, grant, keyCaller } from '@/test/support/users';

const SECRETS = { ...manySecrets(300), api_key: 'a\0🔑', API_KEY: 'x'.repeat(256 * 1024) };

async function backUp(keyward) {
  const file = path.join(temporaryFolder(), 'keyward.backup');
  await keyward.ok(['backup', file]);
  return file;
}

/** Every row of every table that a restore does not itself add to. */
function rowsOf(keyward) {
  const models = [
    'keyring',
    'client',
    'include',
    'change',
    'secret',
    'secretVersion',
    'apiKey',
    'keyUsage',
    'keyDebugRecord',
    'user',
    'personalValue',
    'secondFactor',
    'group',
    'membership',
    'trust',
    'grant',
    'rotation',
    'auditRepeat',
    'auditTally',
    'auditArchive',
    'filling',
    'holder',
    'holding',
    'revocation',
    'leak',
    'source',
    'replacement',
    'proposal',
    'proposedValue',
    'override',
    'sync',
    'syncCopy',
    'syncValue',
    'webhook',
    'delivery',
    'raisedConcern',
    'upstream',
    'tokenUsage',
    'tokenHold',
  ];
  expect(tables.filter(({ local }) => !local)).toHaveLength(models.length + 3);
  // A restore has each sync look at its platform again.
  const omit = { sync: { tag: true } };
  return inspect(keyward, ({ db }) =>
    Promise.all(models.map((model) => db.orm[model].findMany({ orderBy: { id: 'asc' }, omit: omit[model] }))),
  );
}

test('a backup moves everything through each database and back, with the chain and its archives intact', async () => {
  let keyward = new Keyward();
  const server = await keyward.start();
  await server.fill(SECRETS);
  await server.fill({ USER: 'a@b' }, 'includer');
  await server.ok('PATCH', '/clients/includer', { includes: ['app'] });
  await server.ok('PUT', '/clients/includer/secrets/URL', { value: '${USER|url}/${S1}', template: true });
  const { id, key } = await server.issue({ client: 'app', label: 'Zoë 🔑' });
  await server.ok('PATCH', `/keys/${id}`, { debugEnabled: true });
  await server.verify(key);
  const { issuer } = await trusting(server);
  await server.ok('POST', '/login', { trust: 'deploy', jwt: await issuer.token() });
  await server.ok('POST', '/clients/includer/sources', sourceBody('redis://127.0.0.1'));
  await server.ok('PUT', '/clients/includer/secrets/TOKEN', { value: 'old' });
  await server.ok('POST', '/replacements', { client: 'includer', name: 'TOKEN', value: 'new' });
  await server.ok('PUT', '/clients/app/secrets/S1/due', { changeBy: '2020-01-01' });
  await server.fill({ A: 'one' }, 'guarded');
  await server.ok('PATCH', '/clients/guarded', { protected: true });
  await server.ok('POST', '/clients/guarded/changes', { set: { A: 'two' }, override: 'It cannot wait' });
  await server.ok('POST', '/clients/guarded/proposals', { set: { A: 'three' } });
  await server.ok('POST', '/clients/guarded/syncs', (await newPlatform()).body);
  await server.ok('POST', '/clients/guarded/syncs/to/push');
  const webhook = await server.ok('POST', '/webhooks', { url: (await newReceiver()).url, actions: ['backup.restore'] });
  await server.ok('POST', `/webhooks/${webhook.id}/test`);
  await server.ok('POST', '/upstreams', { name: 'api', baseUrl: 'http://127.0.0.1', client: 'app', secret: 'S1' });
  const agent = await server.issue({ upstreams: ['api'], monthlyTokens: 5e9 });
  await server.finished(await server.ok('POST', '/rotations', {}));
  await server.stop();
  await inspect(keyward, async (store) => {
    store.tokens.add(agent.id, 'api', 'small', { input: 3e9, output: 1 });
    await store.tokens.reserve({ id: 'open', budgetId: agent.id, tokens: 3e9, limit: 9e9 });
    const { caller } = await firstAdmin(store);
    await beginSecondFactor(store, caller);
    await setPersonal(store, caller, { client: 'app', name: 'S1', value: 'mine' });
    await createGroup(store, OPERATOR, { name: 'team', members: [(await store.db.orm.user.findFirst()).email] });
    await grant(store, 'group:team', { level: 'read', client: 'app' });
    await raiseConcerns(store);
    travel(3 * DAY);
    await archiveOldEvents({ ...store, config: { auditRetentionDays: 1 } });
    const leaked = await keyCaller(store, { client: 'app' });
    for (let left = 2; left > 0; left--) await valuesOf(store, 'app', leaked);
    await revokeKeys(store, OPERATOR, { ids: [leaked.id], leaked: true });
    const values = [{ client: 'includer', name: 'USER', version: 1 }];
    const { actor } = await reportLeak(store, OPERATOR, { values });
    await change(store, 'includer', { set: { USER: 'c@d' } });
    await confirmRevoked(store, OPERATOR, { actor, values });
    await Promise.all([get(store, 'S1'), get(store, 'S1')]);
    expect(await store.db.orm.auditInbox.count()).toBe(2);
  });
  const rows = await rowsOf(keyward);
  expect(rows.map((table) => table.length)).not.toContain(0);

  for (const kind of [...['postgresql', 'mysql'].filter(hasServer), 'sqlite']) {
    const file = await backUp(keyward);
    keyward = new Keyward({ database: { url: await newDatabaseUrl(kind) } }, { '.enckey': keyward.read('.enckey') });
    await keyward.ok(['restore', file]);
    expect(await rowsOf(keyward)).toEqual(rows);
    expect(await keyward.run(['restore', file])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('not empty'),
    });
    await keyward.ok(['audit', 'verify']);
  }
  const restored = await keyward.start();
  const login = await restored.ok('POST', '/login', { trust: 'deploy', jwt: await issuer.token() }, '');
  for (const each of [key, login.key])
    expect(await restored.ok('GET', '/clients/app/export', undefined, each)).toEqual(SECRETS);
});

test('a backup made while the server writes and rotates is of one moment', async () => {
  const keyward = new Keyward({ rateLimit: { perMinute: 1_000_000 } });
  const server = await keyward.start();
  await server.fill(manySecrets(8000));
  await server.ok('POST', '/rotations', {});
  let file;
  const backingUp = backUp(keyward).then((made) => (file = made));
  while (!file) await Promise.race([backingUp, server.ok('PUT', '/clients/app/secrets/S1', { value: 'again' })]);
  const target = new Keyward(undefined, { '.enckey': keyward.read('.enckey') });
  await target.ok(['restore', file]);
  expect(JSON.parse((await target.ok(['doctor', '--json'])).stdout)).toMatchObject({
    ok: true,
    installation: { lastBackupAt: expect.any(String) },
  });
});

test('a damaged or cut file, or a wrong key, is refused with nothing restored', async () => {
  const source = await new Keyward().holding(SECRETS);
  const good = fs.readFileSync(await backUp(source));
  const flipped = Buffer.from(good);
  flipped[good.length - 100] ^= 1;
  const cases = [
    [flipped, 'damaged'],
    [good.subarray(0, -1), 'cut short'],
    [good.subarray(0, 200), 'cut short'],
    ['', 'not a Keyward backup'],
    [good, 'does not open', 'ab'.repeat(32)],
  ];
  for (const [content, message, masterKey = source.read('.enckey')] of cases) {
    const target = new Keyward(undefined, { '.enckey': masterKey });
    expect(await target.run(['restore', temporaryFile(content)])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
    expect(Object.keys(target.files())).toEqual(['.enckey']);
  }
});

test.runIf(hasProgram('age') && hasProgram(PYTHON))('age itself opens a backup with the master key', async () => {
  const keyward = await new Keyward().holding({ A: 'hunter2' });
  const opened = path.join(temporaryFolder(), 'backup.gz');
  const age = new Process(PYTHON, [
    '-c',
    'import pty, sys; pty.spawn(sys.argv[1:])',
    'age',
    '-d',
    '-o',
    opened,
    await backUp(keyward),
  ]);
  await age.answer(/passphrase/, keyward.read('.enckey'));
  await age.ended;
  expect(gunzipSync(fs.readFileSync(opened)).toString()).toMatch(/^\{"keywardBackup":1(?![^]*hunter2)/);
});

test('a backup that nobody watches counts its rows too', async () => {
  const [store, file] = [await storeWith({ A: 'one' }), path.join(temporaryFolder(), 'keyward.backup')];
  const { rows } = await createBackup(store, OPERATOR, file);
  expect([rows, (await readBackup(file, store.masterKey)).rows]).toEqual([10, 10]);
});
