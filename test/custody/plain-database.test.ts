import fs from 'node:fs';
import { expect, test } from 'vitest';
import { openSqliteFile, sqliteFileKind } from '@/lib/store/db/sqlite-file';
import { Keyward } from '@/test/support/keyward';

test('--dev writes no key, stays on loopback, shows a banner, and refuses an encrypted database', async () => {
  const keyward = new Keyward();
  expect((await keyward.refusedStart(['--dev', '--host', '0.0.0.0'])).stderr).toContain('loopback');
  const server = await keyward.start(['--dev']);
  expect(await (await fetch(`${server.url}/setup`)).text()).toContain('Development mode');
  expect([keyward.has('.enckey'), keyward.has('.dbkey'), sqliteFileKind(keyward.file('keyward.db'))]).toEqual([
    false,
    false,
    'plain',
  ]);
  expect((await (await new Keyward().holding({})).refusedStart(['--dev'])).stderr).toContain('is encrypted');
});

test(
  'a normal start encrypts a plain database whole, log included, leaves the public key, and warns of the copy',
  { tags: 'quick' },
  async () => {
    const keyward = new Keyward();
    const dev = await keyward.start(['--dev']);
    await dev.fill({ A: 'only in the log' });
    const own =
      'CREATE TABLE own (a); CREATE INDEX own_a ON own (a); CREATE TRIGGER own_t AFTER DELETE ON own BEGIN SELECT 1; END';
    openSqliteFile(keyward.file('keyward.db'), null).exec(own).close();
    await dev.stop('SIGKILL');
    expect(fs.statSync(keyward.file('keyward.db-wal')).size).toBeGreaterThan(0);

    const server = await keyward.start();
    expect(await server.secrets()).toEqual({ A: 'only in the log' });
    expect((await server.ok('GET', '/keyring')).versions.map(({ state }) => state)).toEqual(['destroyed', 'current']);
    expect((await server.stop()).stderr).toContain('keyward.db.plain-backup');
    expect([
      sqliteFileKind(keyward.file('keyward.db')),
      fs.statSync(keyward.file('keyward.db.plain-backup')).mode & 0o777,
    ]).toEqual(['encrypted', 0o600]);
    const db = openSqliteFile(keyward.file('keyward.db'), keyward.read('.dbkey'));
    expect(db.prepare("SELECT name FROM sqlite_master WHERE tbl_name = 'own' ORDER BY name").pluck().all()).toEqual([
      'own',
      'own_a',
      'own_t',
    ]);
    db.close();

    fs.rmSync(keyward.file('keyward.db.plain-backup'));
    expect((await (await keyward.start()).stop()).stderr).not.toContain('plain-backup');
  },
);

test(
  'rekey-database refuses beside a server, and afterwards the old key opens nothing',
  { tags: 'quick' },
  async () => {
    const keyward = new Keyward();
    const server = await keyward.start();
    await server.fill({ A: 'one' });
    const oldKey = keyward.read('.dbkey');
    expect((await keyward.run(['rekey-database'])).status).toBe(1);
    await server.stop();
    await keyward.ok(['rekey-database']);
    expect(() => openSqliteFile(keyward.file('keyward.db'), oldKey)).toThrow('does not open');
    expect(await keyward.secrets()).toEqual({ A: 'one' });
  },
);
