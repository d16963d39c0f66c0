import { expect, test } from 'vitest';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { raiseConcerns } from '@/lib/operations/overview/raise-concerns';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, template } from '@/test/support/changes';
import { newPlatform } from '@/test/support/platforms';
import { damage, events, put, rotate, tamper } from '@/test/support/store';
import { followerOf, synced, syncTo } from '@/test/support/syncs';

test('nothing is sent before the first push, and its dry run says what that then does', async () => {
  const secrets = {
    A: 'é\r\n"two lines" \u{1f511}',
    empty: '',
    THEIRS: 'x',
    GITHUB_SHA: 'x',
    'a.b': 'x',
    Twin: '1',
    TWIN: '2',
  };
  const { store, platform, sync, follow } = await synced({
    ...secrets,
    BIG: 'é'.repeat(24 * 1024 + 1),
    LD_PRELOAD: 'x',
  });
  platform.set('THEIRS', 'pasted');
  await follow();
  expect([platform.exchanges, (await sync.get()).state]).toEqual([[], 'new']);

  const planned = await sync.dryRun();
  expect(planned).toMatchObject({
    ok: false,
    added: ['A', 'TWIN', 'empty'],
    changed: [],
    deleted: [],
    conflicts: ['THEIRS'],
  });
  expect(Object.fromEntries(planned.leftOut.map(({ names, reason }) => [names, reason]))).toEqual({
    BIG: expect.stringContaining('over 48 KiB'),
    GITHUB_SHA: expect.stringContaining('reserves'),
    LD_PRELOAD: expect.stringContaining('load code'),
    THEIRS: expect.stringContaining('did not write'),
    Twin: expect.stringContaining('letter case'),
    'a.b': expect.stringContaining('letters, digits'),
  });
  expect([platform.writes(), await events(store, { action: 'secret.read' }), (await sync.get()).state]).toEqual([
    [],
    [],
    'new',
  ]);

  expect(await sync.push()).toEqual(planned);
  expect(platform.values()).toEqual({ A: secrets.A, EMPTY: '', TWIN: '2', THEIRS: 'pasted' });
  expect(await sync.get()).toMatchObject({ state: 'failing', problem: expect.stringContaining('Not sent: BIG.') });
  await sync.update({ names: ['!BIG', '*', 'LD_PRELOAD'] });
  await follow();
  expect([await sync.get(), platform.values().LD_PRELOAD]).toMatchObject([{ state: 'current', leftOutCount: 4 }, 'x']);
});

test.each(['github', 'vercel', 'cloudflare'])(
  '%s follows includes, templates, renamings and deletions',
  async (kind) => {
    const store = await storeOf({ shared: { HOST: 'one' }, app: { OLD: 'x', GONE: 'y' } });
    await include(store, 'app', ['shared']);
    await change(store, 'app', { set: { URL: template('db://${HOST}') } });
    const [platform, follow] = [await newPlatform(kind), followerOf(store)];
    const sync = await syncTo(store, platform);
    await sync.push();
    await rotate(store);
    await change(store, 'shared', { set: { HOST: 'two' } });
    await change(store, 'app', { rename: { OLD: 'NEW' }, delete: ['GONE'] });
    expect((await sync.get()).state).toBe('behind');
    await follow();
    expect(platform.values()).toEqual({ HOST: 'two', URL: 'db://two', NEW: 'x' });
    await sync.update({ names: ['URL'] });
    await follow();
    expect(platform.values()).toEqual({ URL: 'db://two' });
  },
);

test('many changes make one push, and changes that never stop do not put it off', async () => {
  const { store, platform, sync, follow } = await synced({ A: '0', B: 'same' });
  await sync.push();
  for (const value of ['1', '2']) await put(store, 'A', value).then(follow.look).then(follow.idle);
  expect(platform.writes()).toHaveLength(2);
  await put(store, 'A', '3').then(follow.look).then(follow.idle);
  expect([platform.writes().length, platform.values().A]).toEqual([3, '3']);
  const { length } = platform.exchanges;
  await follow(60);
  expect(platform.exchanges).toHaveLength(length);
});

test('a name that is not ours is neither changed nor deleted until an admin takes it over', async () => {
  const { store, platform, sync, follow } = await synced({ A: 'one', THEIRS: 'ours' });
  for (let at = 0; at < 65; at++) platform.set(`OTHER_${at}`, 'x');
  for (const name of ['THEIRS', 'LATER']) platform.set(name, 'pasted');
  expect(await sync.push()).toMatchObject({ ok: true, added: ['A'], conflicts: ['THEIRS'] });
  await change(store, 'app', { delete: ['THEIRS'], set: { later: 'ours' } });
  await follow();
  expect(platform.values()).toMatchObject({ THEIRS: 'pasted', LATER: 'pasted' });
  expect(await sync.get()).toMatchObject({ state: 'failing', problem: expect.stringContaining('Not sent: later.') });

  expect(await sync.push({ overwrite: ['later', 'THEIRS'] })).toMatchObject({
    ok: true,
    changed: ['later'],
    deleted: [],
  });
  expect(platform.values().LATER).toBe('ours');
  await sync.remove(true);
  expect(Object.keys(platform.values()).filter((name) => !name.startsWith('OTHER_'))).toEqual(['THEIRS']);
  expect((await events(store, { action: 'sync.delete' }))[0].details.removed.sort()).toEqual(['A', 'later']);
});

test('a name that the platform has refused does not become ours, and holds up no other', async () => {
  const { store, platform, sync, follow } = await synced({ A: 'one', B: 'two' });
  platform.intercept = ({ method, path }) => (method === 'PUT' && path.endsWith('/A') ? [422, {}] : undefined);
  expect(await sync.push()).toMatchObject({
    ok: false,
    added: ['B'],
    problem: expect.stringContaining('Not sent: A.'),
  });
  platform.set('A', 'pasted');
  await change(store, 'app', { delete: ['A'] });
  await follow();
  expect([platform.values(), (await sync.get()).state]).toEqual([{ A: 'pasted', B: 'two' }, 'current']);
});

test('a copy that someone deletes comes back, and one that they change is shown and left until a push', async () => {
  const { platform, sync, follow } = await synced({ A: 'one', B: 'two' });
  await sync.push();
  platform.set('A');
  platform.set('B', 'hotfix');
  await follow(3601);
  expect(platform.values()).toEqual({ A: 'one', B: 'hotfix' });
  expect(await sync.get()).toMatchObject({
    state: 'failing',
    copies: [{ state: 'current' }, { name: 'B', state: 'unknown' }],
  });
  expect(await sync.push()).toMatchObject({ ok: true, changed: ['B'] });
  expect(platform.values().B).toBe('two');
});

test('a name that one sync takes over from another is no longer the first one’s to delete', async () => {
  const [store, platform] = [await storeOf({ app: { A: 'first' }, other: { A: 'second' } }), await newPlatform()];
  const [first, second] = [await syncTo(store, platform), await syncTo(store, platform, { client: 'other' })];
  await first.push();
  await second.push({ overwrite: ['A'] });
  await first.remove(true);
  expect(platform.values()).toEqual({ A: 'second' });
});

test('deleting a sync or its client leaves the copies, and a removal that cannot start changes nothing', async () => {
  const { store, platform, sync } = await synced({ A: 'one' });
  await sync.push();
  await (
    await syncTo(store, platform, { name: 'env', target: { repository: 'acme/shop', environment: 'a/b' } })
  ).push();
  platform.token = 'another';
  await expect(sync.remove(true)).rejects.toThrow('does not accept the token');
  expect((await sync.get()).state).toBe('current');
  await sync.remove();
  await deleteClient(store, OPERATOR, { client: 'app' });
  expect([platform.values(), platform.values('a/b')]).toEqual([{ A: 'one' }, { A: 'one' }]);
});

test('each read is on record, with a template’s parts, before its value arrives', async () => {
  const store = await storeOf({ app: { PASSWORD: 'p', URL: template('db://${PASSWORD}'), OTHER: 'x' } });
  const platform = await newPlatform();
  const sync = await syncTo(store, platform, { names: ['URL'] });
  const held = platform.hold();
  const pushing = sync.push();
  await held.arrived;
  const reads = await events(store, { action: 'secret.read', actor: sync.actor });
  expect(reads.map(({ target }) => target).sort()).toEqual(['secret:app/PASSWORD', 'secret:app/URL']);
  held.release();
  expect((await pushing).ok).toBe(true);
});

test.each(['github', 'vercel', 'cloudflare'])('nothing that %s answers is kept or shown', async (kind) => {
  const { store, platform, sync } = await synced({ A: 'hunter2-value' }, kind);
  const echo = `hunter2-value ${platform.token}`;
  const seen = [];
  for (const status of [200, 302, 400, 401, 403, 404, 422, 500])
    for (const onlyWrites of status === 200 ? [false] : [false, true]) {
      const body = { message: echo, error: { code: echo, message: echo }, errors: [{ code: echo, message: echo }] };
      platform.intercept = ({ method }) =>
        onlyWrites && method === 'GET' ? undefined : [status, body, { location: echo }];
      seen.push(await sync.push(), await sync.get());
      expect(seen.at(-1).state).toBe('failing');
      await raiseConcerns(store);
    }
  const stored = await store.db.sql.all('SELECT * FROM syncs');
  expect(JSON.stringify([seen, await events(store), store.logged, stored])).not.toMatch(/hunter2|made-up/);
});

test('a value that does not decrypt or has grown too large leaves its copy, and the rest follows', async () => {
  const { store, platform, sync, follow } = await synced({ A: 'one', B: 'two', C: 'three' }, 'cloudflare');
  await sync.push();
  await change(store, 'app', { set: { B: 'x'.repeat(5121), C: 'x'.repeat(5120) } });
  await damage(store, 'A');
  await follow();
  expect(platform.values()).toEqual({ A: 'one', B: 'two', C: 'x'.repeat(5120) });
  expect((await sync.get()).problem).toMatch(/A\. Its value.*does not decrypt.*B\. The value is over 5 KiB/);
});

test('a sync that is moved to another client in the database sends nothing', async () => {
  const [store, platform] = [await storeOf({ app: {}, vault: { A: 'x' } }), await newPlatform()];
  await (await syncTo(store, platform)).push();
  await tamper(store, `UPDATE syncs SET client_id = (SELECT id FROM clients WHERE name = 'vault')`);
  await followerOf(store)();
  expect([platform.values(), (await store.db.orm.sync.findFirst()).problem]).toEqual([
    {},
    expect.stringContaining('not by Keyward'),
  ]);
});

test('a push from a page that showed another target is refused', async () => {
  const { platform, sync } = await synced({ A: 'one' });
  const { where } = await sync.get();
  await sync.update({ target: { repository: 'acme/shop', environment: 'other' } });
  await expect(sync.push({ basedOn: { where } })).rejects.toMatchObject({ code: 'version_conflict' });
  expect(platform.exchanges).toEqual([]);
});
