import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { openSqliteFile, sqliteFileKind } from '@/lib/store/db/sqlite-file';
import { temporaryFile } from '@/test/support/clean-up';
import { hasServer, newDatabaseUrl } from '@/test/support/databases';
import { stopAfter } from '@/test/support/half-write';
import { Keyward } from '@/test/support/keyward';
import { blocksOf, paste, untilServing } from '@/test/support/manual';
import { inspect } from '@/test/support/offline';
import { releases } from '@/test/support/released';
import { hasRedisServer, sourceServer } from '@/test/support/source-servers';
import { put, tamper } from '@/test/support/store';
import { hasProgram, PYTHON } from '@/test/support/tools';
import { memberWith } from '@/test/support/users';

const SECRETS = { A: 'one' };
const { Runbooks: preamble, ...RUNBOOKS } = blocksOf('docs/runbooks.md');
const covered = new Set();

/** A test that gets a function for each block under that heading. */
function runbook(heading, name, body, canRun = true) {
  covered.add(heading);
  const steps = RUNBOOKS[heading].map((block) => (keyward, options) => paste(keyward, preamble + block, options));
  test.runIf(canRun)(`${heading}: ${name}`, () => body(...steps));
}

async function succeeds(shell) {
  const { status, output } = await shell.ended;
  expect(status, output).toBe(0);
}

const inHome = (keyward, name) => path.join(keyward.home, name);
const filled = (config) => new Keyward(config).holding(SECRETS);

async function running() {
  const keyward = await filled();
  const server = await keyward.start();
  keyward.aimAt(server);
  return { keyward, server };
}

runbook('Back up', 'the file of a running server restores', async (backUp) => {
  const { keyward } = await running();
  await succeeds(backUp(keyward));
  const file = fs.readdirSync(keyward.home).find((name) => /^keyward-\d{4}-\d\d-\d\d\.backup$/.test(name));
  const target = keyward.emptyLike();
  await target.ok(['restore', inHome(keyward, file)]);
  expect(await target.secrets()).toEqual(SECRETS);
});

runbook('Restore', 'the secrets come back, also when the passphrase is lost', async (restore) => {
  const keyward = await filled();
  await keyward.ok(['backup', 'keyward.backup']);
  fs.writeFileSync(inHome(keyward, 'master.key'), `${keyward.read('.enckey')}\n`);
  await keyward.ok(['onboard', '--enc', '--passphrase-file', temporaryFile('soon forgotten')]);
  expect(await (await untilServing(restore(keyward), keyward)).secrets()).toEqual(SECRETS);
});

for (const [from, to] of [
  ['sqlite', 'sqlite'],
  ['sqlite', 'postgresql'],
  ['mysql', 'sqlite'],
]) {
  const move = async (leave, arrive) => {
    const [old, moved] = [await filled({ database: { url: await newDatabaseUrl(from) } }), new Keyward()];
    await old.ok(['config', 'encrypt']);
    await succeeds(leave(old));
    fs.copyFileSync(inHome(old, 'keyward.backup'), inHome(moved, 'keyward.backup'));
    fs.copyFileSync(old.file('.enckey'), inHome(moved, 'master.key'));
    if (from !== 'sqlite') fs.copyFileSync(old.file('keyward.json'), inHome(moved, 'keyward.json'));
    const server = await untilServing(arrive(moved, { input: `${(await newDatabaseUrl(to)) ?? ''}\n` }), old);
    expect([await server.secrets(), moved.has('keyward.db')]).toEqual([SECRETS, to === 'sqlite']);
  };
  const canRun = [from, to].every((kind) => kind === 'sqlite' || hasServer(kind));
  runbook('Move to another machine or database', `from ${from} to ${to}`, move, canRun);
}

runbook('Upgrade from 0.1.0', 'its data directory is served, and both backups restore', async (upgrade) => {
  const { bytes, json } = releases.find(({ version }) => version === '0.1.0');
  const { keys, versions } = json('contents.json');
  const files = { 'keyward.db': bytes('store.db'), '.enckey': bytes('master.key'), '.dbkey': bytes('database.key') };
  const [old, keyward] = [new Keyward(undefined, files), new Keyward(undefined, files)];
  const server = await untilServing(upgrade(keyward), { adminKey: keys.admin });
  expect((await server.secrets()).PASSWORD).toBe(versions.PASSWORD.at(-1));
  expect(keyward.read('.enckey')).not.toBe(old.read('.enckey'));
  const wayBack = fs.readdirSync(keyward.file('backups')).find((name) => name.includes('before-upgrade'));
  await old.ok(['restore', keyward.file(`backups/${wayBack}`), '--dry-run']);
  await keyward.ok(['restore', 'after-upgrade.backup', '--dry-run']);
});

runbook('Someone has left', 'they and their key are out, and their values and deeds are listed', async (disable) => {
  const [keyward, email] = [await filled(), 'member@example.com'];
  const { key } = await inspect(keyward, async (store) => {
    const member = await memberWith(store, [{ level: 'manage' }], email);
    await readSecretPlaintext(store, await member(), { client: 'app', name: 'A' });
    return issueKey(store, await member(), { label: 'Theirs', tier: 'client', client: 'app' });
  });
  const server = await keyward.start();
  keyward.aimAt(server);
  await succeeds(disable(keyward, { env: { email } }));
  expect((await server.ok('GET', '/users')).items).toMatchObject([{ email, status: 'disabled' }]);
  expect((await server.verify(key)).status).toBe(401);
  expect(fs.readFileSync(inHome(keyward, 'to-change.txt'), 'utf8')).toMatch(/\napp +A +1 /);
  expect(fs.readFileSync(inHome(keyward, 'what-they-did.csv'), 'utf8')).toMatch(/secret\.read[^]*key\.issue/);
});

runbook('A secret has leaked', 'it is replaced, and the program with the old value is named', async (replace) => {
  const { keyward, server } = await running();
  const { id, key } = await server.issue({ client: 'app' });
  await server.ok('GET', '/clients/app/secrets/A', undefined, key);
  fs.writeFileSync(inHome(keyward, 'new-value.txt'), 'two');
  const shell = replace(keyward, { env: { client: 'app', name: 'A' } });
  await succeeds(shell);
  expect(shell.stdout).toMatch(new RegExp(`key:${id} +1 +old`));
  expect(fs.readFileSync(inHome(keyward, 'who-had-it.csv'), 'utf8')).toContain(`key:${id}`);
  expect([await server.secrets(), fs.existsSync(inHome(keyward, 'new-value.txt'))]).toEqual([{ A: 'two' }, false]);
});

runbook(
  "A database's password leaked",
  'only the new one logs in',
  async (rotate) => {
    const [database, { keyward, server }] = [await sourceServer('Redis'), await running()];
    await server.ok('POST', '/clients/app/sources', database.body);
    await server.ok('POST', '/clients/app/sources/db/rotate', {});
    const leaked = await server.secrets();
    await succeeds(rotate(keyward, { env: { client: 'app', source: 'db' } }));
    expect([await database.logsIn(leaked), await database.logsIn(await server.secrets())]).toEqual([false, true]);
  },
  hasRedisServer(),
);

runbook('Writes are half finished', 'a store that takes no event works again', async (repair) => {
  const keyward = await filled();
  await inspect(keyward, (store) => stopAfter(store, /INTO "audit_events"/, () => put(store, 'A', 'two')));
  expect((await keyward.run(['doctor'])).status).toBe(1);
  await succeeds(repair(keyward));
  expect(await keyward.secrets()).toEqual({ A: 'two' });
});

runbook('A row is forged', 'the key that was made an admin is revoked, and the rest works', async (repair) => {
  const { keyward, server } = await running();
  const { id, key } = await server.issue();
  await inspect(keyward, (store) => tamper(store, `UPDATE "keys" SET tier = 'admin' WHERE id = ?`, [id]));
  expect((await server.api('GET', '/clients/app/export', undefined, key)).status).toBe(401);
  await succeeds(repair(keyward));
  expect([(await server.verify(key)).body.error.code, await server.secrets()]).toEqual(['key_revoked', SECRETS]);
});

runbook('API key leaked', 'it stops working, and its reads and values are listed', async (revoke) => {
  const { keyward, server } = await running();
  const { id, key } = await server.issue({ client: 'app' });
  await server.ok('GET', '/clients/app/secrets/A', undefined, key);
  await succeeds(revoke(keyward, { env: { id } }));
  expect(fs.readFileSync(inHome(keyward, 'to-change.txt'), 'utf8')).toMatch(/\napp +A +1 /);
  expect((await server.ok('GET', '/audit?action=key.revoke')).items[0].details.reason).toBe('leaked');
  expect((await server.verify(key)).status).toBe(401);
  expect(fs.readFileSync(inHome(keyward, 'what-it-did.csv'), 'utf8')).toMatch(/secret\.read.*app\/A/);
});

runbook('Data key leaked', 'it is destroyed', async (rotate) => {
  const { keyward, server } = await running();
  await succeeds(rotate(keyward, { env: { version: '1' } }));
  expect((await server.ok('GET', '/keyring')).versions.map(({ state }) => state)).toEqual(['destroyed', 'current']);
  expect(await server.secrets()).toEqual(SECRETS);
});

runbook('Database key leaked', 'it opens nothing', async (rekey) => {
  const keyward = await filled();
  const leaked = keyward.read('.dbkey');
  expect(await (await untilServing(rekey(keyward), keyward)).secrets()).toEqual(SECRETS);
  expect(() => openSqliteFile(keyward.file('keyward.db'), leaked)).toThrow('does not open');
});

runbook('Master key leaked', 'it does not open the new backup, and is kept for the older ones', async (rotate) => {
  const keyward = await filled();
  const thief = new Keyward(undefined, { '.enckey': keyward.read('.enckey') });
  expect(await (await untilServing(rotate(keyward), keyward)).secrets()).toEqual(SECRETS);
  expect(await thief.run(['restore', inHome(keyward, 'after-rotation.backup')])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('master key'),
  });
  const [older] = fs.readdirSync(keyward.file('backups'));
  await keyward.ok(['drill', keyward.file(`backups/${older}`), '--master-key-file', 'old-master.key']);
});

runbook(
  'Passphrase or SSH key leaked',
  'neither opens the keys',
  async (change) => {
    const keyward = await filled();
    const given = (passphrase) => ['--passphrase-file', temporaryFile(passphrase)];
    await keyward.ok(['onboard', '--enc', ...given('leaked')]);
    const leakedKey = temporaryFile(fs.readFileSync(inHome(keyward, '.ssh/keyward_ed25519.key')));
    const shell = change(keyward, { onTerminal: true });
    await shell.answer(/Passphrase/, 'leaked');
    await shell.answer(/New passphrase/, 'another');
    await shell.answer(/Repeat/, 'another');
    await succeeds(shell);
    expect(await keyward.secrets(given('another'))).toEqual(SECRETS);
    for (const args of [given('leaked'), [...given('another'), '--ssh-key', leakedKey]])
      expect((await keyward.refusedStart(args)).stderr).toContain('wrong passphrase or SSH key');
  },
  hasProgram(PYTHON),
);

runbook('Every admin key lost', 'a new one works', async (recover) => {
  const { keyward, server } = await running();
  await succeeds(recover(keyward));
  expect(await server.ok('GET', '/clients/app/export', undefined, keyward.read('admin.key.txt').trim())).toEqual(
    SECRETS,
  );
});

for (const [how, lose] of Object.entries({
  deleted: (keyward) => fs.rmSync(keyward.file('.dbkey')),
  emptied: (keyward) => keyward.write('.dbkey', ''),
  overwritten: (keyward) => keyward.write('.dbkey', 'cd'.repeat(32)),
})) {
  runbook('Database key lost', `the backup takes the place of a database whose key was ${how}`, async (restore) => {
    const keyward = await filled();
    await keyward.ok(['backup', 'keyward.backup']);
    await (await keyward.start()).stop('SIGKILL');
    lose(keyward);
    expect((await keyward.run(['restore', 'keyward.backup'])).stderr).toContain('first move it aside');
    expect(await (await untilServing(restore(keyward), keyward)).secrets()).toEqual(SECRETS);
    const aside = fs.readdirSync(keyward.dataDir).find((name) => name.startsWith('unreadable.'));
    expect(fs.readdirSync(keyward.file(aside))).toEqual(expect.arrayContaining(['keyward.db', 'keyward.db-wal']));
  });
}

runbook('Master key lost', 'a running server gives every client to a new one', async (rescue, bringIn) => {
  const { keyward, server } = await running();
  await server.fill({ B: 'two\nlines' }, 'other.app');
  await server.ok('POST', '/clients', { name: 'empty' });
  for (const name of ['.enckey', '.dbkey']) fs.rmSync(keyward.file(name));
  await succeeds(rescue(keyward));
  const fresh = await new Keyward().start();
  keyward.aimAt(fresh);
  await succeeds(bringIn(keyward));
  expect([await fresh.secrets(), await fresh.secrets('other.app')]).toEqual([SECRETS, { B: 'two\nlines' }]);
});

test('every runbook with commands has a test', () => {
  expect([...covered]).toEqual(Object.keys(RUNBOOKS));
});

test.each(['still on disk', 'deleted'])('From --dev to real use, with the admin key %s', async (state) => {
  const keyward = new Keyward();
  delete keyward.env.KEYWARD_DATA_DIR;
  keyward.dataDir = inHome(keyward, '.local/share/keyward-dev');
  const dev = await keyward.start(['--dev'], { keepKeyFile: state !== 'deleted' });
  await dev.fill(SECRETS);
  await dev.stop();
  const [block] = blocksOf('docs/key-custody.md')['From `--dev` to real use'];
  const server = await untilServing(paste(keyward, block), keyward);
  expect([await server.secrets(), sqliteFileKind(keyward.file('keyward.db'))]).toEqual([SECRETS, 'encrypted']);
  expect(server.stdout.includes(keyward.adminKey)).toBe(state !== 'deleted');
});
