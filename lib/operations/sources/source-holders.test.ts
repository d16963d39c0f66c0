import { describe, expect, test } from 'vitest';
import { DAY, fromNow, HOUR, MINUTE } from '@/lib/base/time';
import { writeSecret } from '@/lib/operations/changes/write-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { reissueKey } from '@/lib/operations/keys/reissue-key';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { listConcerns } from '@/lib/operations/overview/list-concerns';
import { logIn } from '@/lib/operations/trusts/log-in';
import { OPERATOR } from '@/lib/store/rights/caller';
import { include, valuesOf } from '@/test/support/changes';
import { jumpClock, travel } from '@/test/support/clock';
import { startInstance } from '@/test/support/instances';
import { startIssuer } from '@/test/support/issuer';
import { addTrust } from '@/test/support/logins';
import { newPlatform } from '@/test/support/platforms';
import { connect, hasRedisServer, sourceServer } from '@/test/support/source-servers';
import { failures, rotatedOnce, SOURCE, storeWithSource } from '@/test/support/sources';
import { events, put, storeWith } from '@/test/support/store';
import { followerOf, syncTo } from '@/test/support/syncs';
import { firstAdmin, grant, keyCaller, outcomeOf, visitorAt } from '@/test/support/users';
import { dismissHolder } from './source-holders';
import { tendSources } from './tend-sources';

describe.runIf(hasRedisServer())('an old password', () => {
  test('waits for a sync until its platform has accepted the new one', async () => {
    const [{ store, rotate, retire, published }, platform] = [await rotatedOnce(), await newPlatform('cloudflare')];
    await (await syncTo(store, platform)).push();
    await rotate();
    await expect(retire()).rejects.toThrow('app/to');
    await followerOf(store)();
    expect([platform.values(), platform.writes().length]).toEqual([await published(), 2]);
    travel(MINUTE);
    expect(failures(await retire())).toEqual([]);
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
    travel(MINUTE);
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

  test('ends by itself an hour after the last holder has moved, and a scheduled rotation waits for that', async () => {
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

  test('ends when the grace period is over, or when forced, whoever holds it', async () => {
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

  test('does not end early when the clock jumps ahead, nor late when it comes back', async () => {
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

  test('waits for each pod of a trust, for one whose restart has failed, and for the end of a turn', async () => {
    const { store, server, first, rotate, retire, source } = await rotatedOnce();
    const issuer = await startIssuer();
    await addTrust(store, issuer.trust({ grants: [{ level: 'read', client: 'app' }] }));
    const pod = async (host) =>
      startInstance(
        store,
        (await logIn(store, visitorAt(), { trust: 'deploy', jwt: await issuer.token() })).caller,
        host,
      );
    const [one, two] = [await pod('pod1'), await pod('pod2')];
    await rotate();
    const states = async () =>
      (await source()).instances.map(({ host, state, failed }) => `${host} ${state}${failed ? ' failed' : ''}`).sort();
    await one.restart();
    await two.report({ failedTag: (await two.fetch()).tag });
    travel(2 * HOUR);
    await tendSources(store);
    expect([await states(), await outcomeOf(retire()), await outcomeOf(rotate())]).toEqual([
      ['pod1 moved', 'pod2 holding failed'],
      'still_held',
      'still_held',
    ]);
    const three = await pod('pod2');
    expect(await three.ask()).toBe('go');
    await three.restart({ inTurn: true });
    expect([await outcomeOf(retire()), await server.logsIn(first)]).toEqual(['still_held', true]);
    await three.report();
    await retire();
    expect(await server.logsIn(first)).toBe(false);
  });

  test('waits for a silent instance whose key is revoked, until it is dismissed', async () => {
    const { store, rotate, retire, source } = await rotatedOnce();
    const key = await keyCaller(store, { label: 'web', client: 'app' });
    await startInstance(store, key, 'web1');
    await revokeKeys(store, OPERATOR, { ids: [key.id] });
    await rotate();
    travel(HOUR);
    const { waitingFor, instances } = await source();
    expect([waitingFor, instances[0].silent, await outcomeOf(retire())]).toEqual([1, true, 'still_held']);
    await dismissHolder(store, OPERATOR, { ...SOURCE, actor: `instance:${instances[0].id}` });
    expect(failures(await retire())).toEqual([]);
  });

  test('waits for a program whose key was reissued, until the new key has fetched', async () => {
    const { store, rotate, source, fetchAs } = await rotatedOnce();
    const key = await keyCaller(store, { label: 'web', client: 'app' });
    await fetchAs(key);
    const { id } = await reissueKey(store, OPERATOR, { id: key.id, graceSeconds: 0 });
    await rotate();
    travel(2 * HOUR);
    await tendSources(store);
    expect((await source()).waitingFor).toBe(1);
    await fetchAs({ ...key, id });
    expect((await source()).holders).toMatchObject([{ actor: `key:${id}`, state: 'moved' }]);
  });

  test('gives a program of which only the fetch is known more than 10 seconds to stop', async () => {
    const { store, rotate, retire, fetchAs } = await rotatedOnce();
    const key = await keyCaller(store, { client: 'app' });
    await fetchAs(key);
    await rotate();
    await fetchAs(key);
    travel(9000);
    await retire();
    const [[fetched], [retired]] = [
      await events(store, { action: 'secret.export' }),
      await events(store, { action: 'source.retire' }),
    ];
    expect(Date.parse(retired.at) - Date.parse(fetched.at)).toBeGreaterThan(10_000);
  });

  test('outlasts its grace period while it has a session, and the overview says so', async () => {
    const { store, server, first, rotate } = await rotatedOnce({ graceHours: 1 });
    const session = await connect(server.url, first.DB_USER, first.DB_PASSWORD);
    await rotate();
    const logsInAfter = async (time) => (travel(time), await tendSources(store), server.logsIn(first));
    expect(await logsInAfter(2 * HOUR)).toBe(true);
    expect((await listConcerns(store, OPERATOR)).map(({ detail }) => detail)).toContain('Its account is still in use.');
    await session.close();
    expect(await logsInAfter(2 * MINUTE)).toBe(false);
  });
});
