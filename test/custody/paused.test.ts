// @module-tag quick
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { newReceiver } from '@/test/support/receiver';

/** A running server with a backup, after which one of its two keys has leaked. */
async function leakAfterBackup() {
  const keyward = new Keyward();
  const server = await keyward.start();
  await server.fill({ A: 'a' });
  const [leaked, kept] = [await server.issue({ label: 'Leaked' }), await server.issue({ label: 'Kept' })];
  const file = path.join(temporaryFolder(), 'old.backup');
  await keyward.ok(['backup', file]);
  await server.ok('POST', `/keys/${leaked.id}/revoke?leaked=true`);
  async function restore(...flags) {
    const copy = keyward.emptyLike();
    const { stdout } = await copy.ok(['restore', file, ...flags]);
    const restored = await copy.start();
    return {
      stdout,
      restored,
      statuses: [(await restored.verify(leaked.key)).status, (await restored.verify(kept.key)).status],
    };
  }
  async function lose() {
    await server.stop();
    for (const name of ['keyward.db', 'backups']) fs.rmSync(keyward.file(name), { recursive: true });
  }
  return { keyward, server, file, restore, lose };
}

test('a restored copy beside the original sends no webhook and leaves its backups alone, until it is resumed', async () => {
  const [folder, receiver] = [temporaryFolder(), await newReceiver()];
  const keyward = new Keyward({ backup: { folder, keep: 1, everyHours: 12 } });
  const live = await keyward.start();
  await live.fill({ A: 'a' });
  const { id } = await live.ok('POST', '/webhooks', { name: 'chat', url: receiver.url, actions: ['secret.write'] });
  const { name } = await live.ok('POST', '/backups');

  const copy = keyward.emptyLike();
  expect((await copy.ok(['restore', path.join(folder, name)])).stdout).toContain('It is paused');
  expect(JSON.parse(copy.read('keyward.json'))).toEqual({ backup: { folder, keep: 1, everyHours: 12 } });
  const server = await copy.start();
  await server.ok('PUT', '/clients/app/secrets/IN_THE_COPY', { value: 'x' });
  for (const route of ['/backups', `/webhooks/${id}/test`])
    expect(await server.api('POST', route)).toMatchObject({ status: 409, body: { error: { code: 'paused' } } });
  // The original's courier goes round as often as the copy's.
  for (const count of [1, 2]) {
    await live.ok('PUT', `/clients/app/secrets/LIVE${count}`, { value: 'x' });
    await expect.poll(() => receiver.taken).toHaveLength(count);
  }
  expect([receiver.lines().join(), fs.readdirSync(folder)]).toEqual([expect.not.stringContaining('COPY'), [name]]);
  expect(await (await fetch(`${server.url}/setup`)).text()).toContain('it is paused');

  await live.stop();
  copy.aimAt(server);
  expect((await copy.ok(['resume', '--dry-run', '--url', server.url])).stdout).toContain('are live as of');
  expect(await server.ok('GET', '/resume')).toMatchObject({ paused: true });
  expect((await copy.ok(['resume'])).stdout).toContain('Resumed.');
  await expect.poll(receiver.lines).toContain('secret.write secret:app/IN_THE_COPY');
  await expect.poll(() => fs.readdirSync(folder)).toEqual([expect.stringMatching(/[0-9a-f]{8}\.backup$/)]);
  expect(await server.ok('POST', '/resume')).toEqual({ wasPaused: false });
});

test('a key that leaked after the backup stays revoked when the original can be read', async () => {
  const { keyward, restore } = await leakAfterBackup();
  const { stdout, statuses, restored } = await restore('--resume');
  expect(stdout).toContain(`looked for in:\n  ${keyward.dataDir}\nCarried over:\n  Revoked the key Leaked\n`);
  expect([statuses, await restored.ok('GET', '/resume')]).toEqual([[401, 200], { paused: false, restore: null }]);
});

test('with the original lost, a later backup or an exported log tells of it, and otherwise the restore says what is live', async () => {
  const { keyward, server, file, restore, lose } = await leakAfterBackup();
  const log = (await server.api('GET', '/audit/export?format=jsonl')).text;
  const csv = temporaryFile((await server.api('GET', '/audit/export')).text);
  await keyward.ok(['backup', 'later.backup']);
  await lose();

  const blind = await restore();
  const { restore: report } = await blind.restored.ok('GET', '/resume');
  expect([blind.statuses, report.knownUpTo, report.newer]).toEqual([[200, 200], report.backupMadeAt, []]);
  expect(blind.stdout).toMatch(
    new RegExp(`3 API keys and 0 users are live as of ${report.knownUpTo}[^]*Leaked[^]*keys reissue`),
  );

  const fromPowerShell = temporaryFile(
    Buffer.from(`\ufeff${log.replaceAll('\n', '\r\n\r\n').replaceAll('Z"', '+00:00"')}`, 'utf16le'),
  );
  expect((await restore('--newer', fromPowerShell)).statuses).toEqual([401, 200]);
  const refused = keyward.emptyLike();
  expect((await refused.run(['restore', file, '--newer', csv])).stderr).toMatch(/Line 1 .*jsonl.*Nothing was restored/);
  expect((await refused.run(['restore', file, '--newer', temporaryFile('')])).stderr).toContain('It is empty');
  expect(Object.keys(refused.files())).toEqual(['.enckey']);

  fs.copyFileSync(path.join(keyward.home, 'later.backup'), path.join(path.dirname(file), 'later.backup'));
  expect((await restore()).statuses).toEqual([401, 200]);
  expect((await restore('--no-newer')).statuses).toEqual([200, 200]);
});

test('a drill checks the newest backup, leaves nothing behind, and fails on a damaged one', async () => {
  const keyward = new Keyward();
  const server = await keyward.start();
  await server.fill({ A: 'a', B: 'b' });
  const { name } = await server.ok('POST', '/backups');
  const lastEvent = async () => (await server.ok('GET', '/audit?limit=1')).items;
  const [env, before] = [{ TMPDIR: temporaryFolder() }, await lastEvent()];

  expect((await keyward.ok(['drill'], { env })).stdout).toMatch(
    new RegExp(`ok +Audit chain[^]*2 secrets in 1 client[^]*drill of ${name} passed`),
  );
  expect([fs.readdirSync(env.TMPDIR), await lastEvent(), keyward.has('keyward.json')]).toEqual([[], before, false]);
  fs.truncateSync(keyward.file(`backups/${name}`), 900);
  expect(await keyward.run(['drill'], { env })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('cut short'),
  });
});

test('a copy of the files can be paused before its first start', async () => {
  const copy = await new Keyward().holding({ A: 'a' });
  await copy.ok(['pause']);
  expect((await (await copy.start()).api('POST', '/backups')).body.error.code).toBe('paused');
});
