import { describe, expect, test } from 'vitest';
import { DAY, fromNow, HOUR, MINUTE } from '@/lib/base/time';
import { restoreVersion } from '@/lib/operations/changes/restore-version';
import { writeSecret } from '@/lib/operations/changes/write-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { listHolders } from '@/lib/operations/holders/list-holders';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { listConcerns } from '@/lib/operations/overview/list-concerns';
import { logIn } from '@/lib/operations/trusts/log-in';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, changesOf, include, template, undo, valuesOf } from '@/test/support/changes';
import { jumpClock, travel } from '@/test/support/clock';
import { startIssuer } from '@/test/support/issuer';
import { addTrust } from '@/test/support/logins';
import { hasRedisServer, sourceServer } from '@/test/support/source-servers';
import { SOURCE, storeWithSource } from '@/test/support/sources';
import { events, importText, newStore, put, rotate as rotateDataKey, storeWith, tamper } from '@/test/support/store';
import { firstAdmin, grant, keyCaller, visitorAt } from '@/test/support/users';
import { createSource, deleteSource, updateSource } from './change-source';
import { beginRotation, rotateSource } from './rotate-source';
import { dismissHolder } from './source-holders';
import { allowOnSource } from './source-row';
import { tendSources } from './tend-sources';
import { doWork, finishOrphans } from './work';

const urgent = async (store) =>
  (await listConcerns(store, OPERATOR)).filter((one) => one.urgent).map(({ title }) => title);

async function rotatedOnce(settings) {
  const server = await sourceServer('Redis');
  const all = await storeWithSource(server, settings);
  await all.rotate();
  return { ...all, server, first: await all.published() };
}

describe.runIf(hasRedisServer())('a source', () => {
  test('publishes the user name and the password as one change, which templates follow and nobody holds', async () => {
    const { store, server, first, published } = await rotatedOnce();
    await change(store, 'app', { set: { URL: template('${DB_USER}:${DB_PASSWORD|url}') } });
    await rotateDataKey(store);
    const { steps } = await rotateSource(store, (await firstAdmin(store)).caller, SOURCE);
    expect(steps.map(({ step, ok }) => ok && step)).toEqual(['store', 'connect', 'rights', 'set', 'login', 'publish']);
    const second = await published();
    expect([first.DB_USER, second.URL]).toEqual(['app_a', `app_b:${second.DB_PASSWORD}`]);
    expect([await server.logsIn(first), await server.logsIn(second)]).toEqual([true, true]);
    expect((await changesOf(store, 'app'))[0]).toMatchObject({
      changed: ['DB_PASSWORD', 'DB_USER'],
      note: 'Password rotation of db, by Admin',
    });
    expect((await listHolders(store, OPERATOR, { client: 'app', name: 'DB_PASSWORD', limit: 9 })).items).toEqual([]);
    expect(JSON.stringify([await events(store), store.logged])).not.toMatch(
      new RegExp(`hunter2|${second.DB_PASSWORD}`),
    );
  });

  test('waits for the active keys that have read the old password, and for nobody else', async () => {
    const server = await sourceServer('Redis');
    await server.admin(['ACL', 'SETUSER', 'app_a', '>by-hand']);
    const store = await storeWith();
    await createClient(store, OPERATOR, { name: 'includer' });
    await include(store, 'includer', ['app']);
    const key = (label, client = 'app') => keyCaller(store, { label, client });
    const [web, job, gone, writer, far] = [
      await key('Web'),
      await key('Job'),
      await key('Gone'),
      await key('Writer', null),
      await key('Far', 'includer'),
    ];
    await grant(store, `key:${writer.id}`, { level: 'write', client: 'app' });
    await put(store, 'DB_USER', 'app_a');
    await writeSecret(store, writer, { client: 'app', name: 'DB_PASSWORD', value: 'by-hand' });
    await valuesOf(store, 'app', job);
    await put(store, 'DB_PASSWORD', 'by-hand');
    const { rotate, retire, source, fetchAs } = await storeWithSource(server, {}, store);
    for (const caller of [web, gone, (await firstAdmin(store)).caller]) await fetchAs(caller);
    await valuesOf(store, 'includer', far);
    await revokeKeys(store, OPERATOR, { ids: [gone.id] });

    await rotate();
    const names = async (state) =>
      (await source()).holders
        .filter((one) => one.state === state)
        .map(({ actorName }) => actorName)
        .sort();
    expect(await names('holding')).toEqual(['Far', 'Job', 'Web']);
    await fetchAs(web);
    await valuesOf(store, 'includer', far);
    for (const attempt of [rotate, retire])
      await expect(attempt()).rejects.toMatchObject({
        code: 'still_held',
        message: expect.stringContaining(`1 holder: Job (key:${job.id})`),
      });
    expect((await rotate({ dryRun: true })).steps.filter(({ ok }) => !ok)).toMatchObject([{ step: 'holders' }]);
    const old = { DB_USER: 'app_a', DB_PASSWORD: 'by-hand' };
    expect(await server.logsIn(old)).toBe(true);

    await dismissHolder(store, OPERATOR, { ...SOURCE, actor: `key:${job.id}` });
    expect([await names('moved'), await names('dismissed')]).toEqual([['Far', 'Web'], ['Job']]);
    await retire();
    expect([await server.logsIn(old), (await source()).state]).toEqual([false, 'settled']);
  });

  test('waits for a trust, and for a writer once it has read', async () => {
    const server = await sourceServer('Redis');
    const [store, issuer] = [await storeWith({ DB_USER: 'app_a' }), await startIssuer()];
    const writer = await keyCaller(store, { label: 'Writer' });
    await grant(store, `key:${writer.id}`, { level: 'write', client: 'app' });
    await writeSecret(store, writer, { client: 'app', name: 'DB_PASSWORD', value: 'by-hand' });
    await addTrust(store, issuer.trust({ grants: [{ level: 'read', client: 'app' }] }));
    const job = await logIn(store, visitorAt(), { trust: 'deploy', jwt: await issuer.token() });
    const { rotate, source, fetchAs } = await storeWithSource(server, {}, store);
    for (const caller of [writer, job.caller]) await fetchAs(caller);
    await rotate();
    expect((await source()).waitingFor).toBe(2);
    await fetchAs(job.caller);
    expect((await source()).holders.map(({ actorName, state }) => `${actorName} ${state}`)).toEqual([
      'Writer holding',
      'deploy moved',
    ]);
  });

  test('by itself retires an hour after the last holder has moved, and rotates on schedule only after that', async () => {
    const { store, server, first, source, fetchAs, published } = await rotatedOnce({ everyDays: 30 });
    const web = await keyCaller(store, { client: 'app' });
    await fetchAs(web);
    const after = async (time) => (
      travel(time),
      await tendSources(store),
      `${(await source()).activeUser} ${(await source()).state}`
    );
    expect([await after(29 * DAY), await after(DAY), await after(31 * DAY)]).toEqual([
      'app_a settled',
      'app_b waiting',
      'app_b waiting',
    ]);
    expect((await listConcerns(store, OPERATOR)).map(({ title }) => title)).toContain(
      'The old password of db in app still logs in',
    );
    await fetchAs(web);
    expect([await after(59 * MINUTE), await server.logsIn(first)]).toEqual(['app_b waiting', true]);
    await fetchAs(await keyCaller(store, { client: 'app' }));
    expect([await after(2 * MINUTE), await server.logsIn(first)]).toEqual(['app_b settled', false]);
    expect([await after(0), await server.logsIn(await published())]).toEqual(['app_a waiting', true]);
  });

  test('retires when the grace period is over, or when forced, whoever holds the password', async () => {
    const { store, server, first, rotate, fetchAs, published } = await rotatedOnce({ graceHours: 6 });
    const web = await keyCaller(store, { client: 'app' });
    await fetchAs(web);
    await rotate();
    const logsInAfter = async (time) => (travel(time), await tendSources(store), server.logsIn(first));
    expect([await logsInAfter(5 * HOUR), await logsInAfter(HOUR)]).toEqual([true, false]);
    await fetchAs(web);
    const second = await published();
    await rotate();
    await rotate({ force: true });
    expect(await server.logsIn(second)).toBe(false);
    expect((await events(store, { action: 'source.start' }))[0].details).toMatchObject({ force: true, takenFrom: 1 });
  });

  test('retires no password early when the clock jumps ahead, nor late when it comes back', async () => {
    const { store, server, first, rotate, fetchAs } = await rotatedOnce({ graceHours: 6 });
    await fetchAs(await keyCaller(store, { client: 'app', expiresAt: fromNow(DAY) }));
    await rotate();
    const logsInAfter = async (move, time) => (move(time), await tendSources(store), server.logsIn(first));
    expect([
      await logsInAfter(jumpClock, 2 * DAY),
      await logsInAfter(travel, HOUR),
      await logsInAfter(jumpClock, -2 * DAY),
      await logsInAfter(travel, 5 * HOUR + MINUTE),
    ]).toEqual([true, true, true, false]);
  });

  test('keeps its two secrets from every edit, until it is deleted', async () => {
    const { store, rotate, published } = await rotatedOnce();
    await rotate();
    const [before, [{ revision }]] = [await published(), await changesOf(store, 'app')];
    for (const edit of [
      () => put(store, 'DB_PASSWORD', 'x'),
      () => importText(store, 'OTHER=1\nDB_USER=x'),
      () => change(store, 'app', { delete: ['DB_USER'] }),
      () => change(store, 'app', { rename: { DB_USER: 'X' } }),
      () => undo(store, 'app', revision),
      () => restoreVersion(store, OPERATOR, { client: 'app', name: 'DB_PASSWORD', version: 1 }),
    ])
      await expect(edit()).rejects.toThrow('belongs to the source db');
    expect(await published()).toEqual(before);
    await deleteSource(store, OPERATOR, SOURCE);
    expect(await put(store, 'DB_PASSWORD', 'x')).toMatchObject({ version: 3 });
  });

  test('refuses the admin, and accounts and secrets that another source has', async () => {
    const { store, server } = await rotatedOnce();
    await change(store, 'app', { set: { URL: template('${DB_USER}') } });
    const other = {
      client: 'app',
      ...server.body,
      name: 'other',
      users: ['c', 'd'],
      usernameSecret: 'U',
      passwordSecret: 'P',
    };
    const create = (changes) =>
      createSource(store, OPERATOR, { ...other, ...changes }).then(
        () => 'created',
        ({ message }) => message,
      );
    for (const [changes, why] of [
      [{ users: ['owner', 'c'] }, 'the admin account itself'],
      [{ users: ['c', 'c'] }, 'different names'],
      [{ users: ['c', 'app_b'], adminUrl: server.url.replace('127.0.0.1', 'localhost') }, 'uses app_b already'],
      [{ adminUrl: server.url.replace('owner', 'app_a') }, 'uses app_a already'],
      [{ users: ['owner', 'c'], adminUrl: server.url.replace('owner', 'boss') }, 'uses owner already'],
      [{ passwordSecret: 'DB_USER' }, 'belongs to the source db'],
      [{ passwordSecret: 'URL' }, 'is a template'],
      [{ passwordSecret: 'U' }, 'a secret each'],
    ])
      expect(await create(changes)).toContain(why);
    const raced = await Promise.all([
      create({}),
      create({ name: 'third', usernameSecret: 'U3', passwordSecret: 'P3' }),
    ]);
    expect(raced.filter((outcome) => outcome === 'created')).toHaveLength(1);
  });

  test('names the step that failed, and leaves the published password working', async () => {
    const { store, server, first, rotate, published } = await rotatedOnce();
    const failure = async () => (await rotate()).steps.find(({ ok }) => !ok);
    await updateSource(store, OPERATOR, { ...SOURCE, adminUrl: server.url.replace('hunter2', 'wrong-one') });
    expect(await failure()).toEqual({ step: 'connect', ok: false, message: expect.stringContaining('WRONGPASS') });
    await updateSource(store, OPERATOR, { ...SOURCE, adminUrl: server.url });
    await server.admin(['ACL', 'SETUSER', 'app_b', 'off']);
    expect(await failure()).toMatchObject({ step: 'rights', message: 'The user app_b is off.' });
    expect(await urgent(store)).toEqual(['A password of db in app could not be changed']);
    expect([await published(), await server.logsIn(first), await store.db.orm.sourceWork.count()]).toEqual([
      first,
      true,
      0,
    ]);
    await server.admin(['ACL', 'SETUSER', 'app_b', 'on']);
    expect([await failure(), await urgent(store)]).toEqual([undefined, []]);
  });

  test('notices a published password that no longer logs in, and then retires nothing by itself', async () => {
    const { store, server, first, rotate, retire } = await rotatedOnce();
    await rotate();
    await server.admin(['ACL', 'SETUSER', 'app_b', 'resetpass', '>set-after-the-backup']);
    travel(2 * HOUR);
    await tendSources(store);
    expect(await urgent(store)).toEqual(['The published password of db in app does not log in']);
    await expect(retire()).rejects.toThrow('The step "published" failed');
    expect(await server.logsIn(first)).toBe(true);
    expect([(await rotate()).ok, await urgent(store)]).toEqual([true, []]);
  });

  test('lets one server work at a time, and one that was taken for dead can change nothing more', async () => {
    const { store, server, rotate, published } = await rotatedOnce();
    const stalled = await beginRotation(
      store,
      OPERATOR,
      await allowOnSource(store, OPERATOR, 'source.rotate', SOURCE),
      {},
    );
    await expect(rotate()).rejects.toThrow('is being changed');
    await expect(deleteSource(store, OPERATOR, SOURCE)).rejects.toThrow('is being changed');
    await rotateDataKey(store);
    await finishOrphans(await newStore({ location: store.location }));
    expect(await published()).toMatchObject({ DB_USER: 'app_b', DB_PASSWORD: stalled.plan.password });
    await rotate();
    await rotate();
    const late = { ...stalled, plan: { ...stalled.plan, steps: ['set', 'publish'] } };
    const [before, old] = [await published(), await server.admin(['ACL', 'LIST'])];
    await expect(doWork(store, late)).rejects.toThrow('Another server has taken this work over');
    expect([await published(), await server.admin(['ACL', 'LIST'])]).toEqual([before, old]);
  });

  test('goes on when a step has committed but the answer was lost', async () => {
    const { store, server, first, rotate, published } = await rotatedOnce();
    const { transaction } = store.db;
    store.db.transaction = async (work) => {
      const result = await transaction(work);
      if (result?.steps && JSON.parse(result.steps).at(-1).step === 'publish') {
        store.db.transaction = transaction;
        throw new Error('Connection terminated unexpectedly');
      }
      return result;
    };
    expect((await rotate({ leaked: true })).ok).toBe(true);
    expect([
      store.db.transaction === transaction,
      await server.logsIn(first),
      await server.logsIn(await published()),
    ]).toEqual([true, false, true]);
  });

  test('publishes nowhere else when its row is changed in the database', async () => {
    const { store, rotate } = await rotatedOnce();
    await tamper(store, "UPDATE sources SET password_secret = 'ELSEWHERE'");
    expect((await rotate()).steps.at(-1).message).toContain('changed in the database');
    expect(await valuesOf(store, 'app')).not.toHaveProperty('ELSEWHERE');
  });
});
