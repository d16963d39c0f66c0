import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { DAY, HOUR, SECOND } from '@/lib/base/time';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { listConcerns } from '@/lib/operations/overview/list-concerns';
import { raiseConcerns } from '@/lib/operations/overview/raise-concerns';
import { parse } from '@/lib/pure/schemas/common';
import { newWebhook } from '@/lib/pure/schemas/webhooks';
import { enter } from '@/lib/store/processes/presence';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, valuesOf } from '@/test/support/changes';
import { afterTest } from '@/test/support/clean-up';
import { travel } from '@/test/support/clock';
import { freePort } from '@/test/support/network';
import { newReceiver } from '@/test/support/receiver';
import { events, importText, manySecrets, newStore, put, rotate, storeWith } from '@/test/support/store';
import { keyCaller, tryRead } from '@/test/support/users';
import { createWebhookPlaintext, updateWebhook } from './change-webhook';
import { createCourier } from './courier';
import { forgetOldDeliveries, listDeliveries, listWebhooks } from './list-webhooks';
import { resendDelivery, testWebhook } from './send-by-hand';

async function hook(store, settings) {
  const receiver = await newReceiver();
  const webhook = await createWebhookPlaintext(store, OPERATOR, parse(newWebhook, { url: receiver.url, ...settings }));
  const deliveries = async () => (await listDeliveries(store, OPERATOR, { id: webhook.id, limit: 1000 })).items;
  return Object.assign(receiver, { webhook, deliveries });
}

function courierOf(store) {
  const stopping = new AbortController();
  const courier = createCourier(store, stopping.signal);
  const stop = () => (stopping.abort(), courier.idle());
  afterTest(stop);
  return Object.assign(() => courier.look().then(courier.idle), courier, { stop });
}

test('a message is signed, carries its headers and its checkpoint, and holds no value', async () => {
  const store = await storeWith({ BEFORE: 'x' });
  const receiver = await hook(store, { actions: ['secret.*'], headers: { Authorization: 'Bearer header-token' } });
  await rotate(store);
  await put(store, 'A', 'the-value');
  await courierOf(store)();

  const [{ body, headers, path, checkpoint }, ...others] = receiver.taken;
  const [record] = await events(store, { target: 'secret:app/A' });
  expect(new Webhook(receiver.webhook.secret).verify(body, headers)).toEqual({
    type: 'secret.write',
    timestamp: record.at,
    data: record,
    checkpoint,
  });
  expect([others, path, headers.authorization]).toEqual([[], '/hooks/path-token', 'Bearer header-token']);
  expect((await verifyChain(store, OPERATOR, { checkpoint })).ok).toBe(true);
  const shown = [
    await listWebhooks(store, OPERATOR, { limit: 9 }),
    await events(store),
    await store.db.sql.all('SELECT settings FROM webhooks'),
    body,
  ];
  expect(JSON.stringify(shown)).not.toMatch(/the-value|path-token|header-token|whsec_/);
});

test('a change or a fetch of 50 secrets is one message, unless each secret is asked for', async () => {
  const store = await storeWith();
  const [all, writes, deletes, each] = [
    await hook(store, { actions: ['secret.*'] }),
    await hook(store, { actions: ['secret.write'] }),
    await hook(store, { actions: ['secret.delete'] }),
    await hook(store, { actions: ['secret.write'], eachSecret: true }),
  ];
  await importText(store, JSON.stringify(manySecrets(50)));
  await put(store, 'A', 'a');
  await change(store, 'app', { delete: ['S1', 'S2'] });
  await valuesOf(store, 'app');
  await courierOf(store)();
  const lines = [
    'secret.import client:app',
    'secret.write secret:app/A',
    'secret.change client:app',
    'secret.export client:app',
  ];
  expect([all.lines(), writes.lines(), deletes.lines(), each.taken.length]).toEqual([
    lines,
    lines.slice(0, 2),
    [lines[2]],
    51,
  ]);
});

test('a webhook can keep to one client with its includes, or to refusals', async () => {
  const store = await storeOf({ app: {}, shared: { A: 'a' }, other: { A: 'a' } });
  await include(store, 'app', ['shared']);
  const stranger = await keyCaller(store);
  const deploy = await hook(store, { actions: ['secret.write'], client: 'app' });
  const chat = await hook(store, { actions: ['*'], outcomes: ['refused'], format: 'slack' });
  for (const client of ['other', 'shared', 'app']) await put(store, 'B', 'b', { client });
  await tryRead(store, stranger, 'other');
  await courierOf(store)();
  expect(deploy.lines()).toEqual(['secret.write secret:shared/B', 'secret.write secret:app/B']);
  expect(chat.taken.map(({ text }) => text)).toEqual([
    'The key “Key” tried to read other/A, which was refused (forbidden).',
  ]);
});

test('a failing receiver is tried again with growing pauses, gets everything in order, and causes no delivery itself', async () => {
  const store = await storeWith({}, { auditRetentionDays: 1 });
  const [receiver, bystander, deliver] = [
    await hook(store, { actions: ['secret.write'] }),
    await hook(store, { actions: ['concern.*', 'webhook.*'] }),
    courierOf(store),
  ];
  receiver.answer = 302;
  for (const name of ['A', 'B', 'C']) await put(store, name, 'x');
  const pauses = [];
  while (pauses.at(-1) !== 3600) {
    await deliver();
    const [[{ at }], { items }] = [await receiver.deliveries(), await listWebhooks(store, OPERATOR, { limit: 9 })];
    pauses.push(Math.round((Date.parse(items[0].nextAttemptAt) - Date.parse(at)) / SECOND / 3) * 3);
    travel(pauses.at(-1) * SECOND + 2 * SECOND);
  }
  expect(pauses).toEqual([3, 6, 12, 24, 48, 96, 192, 384, 768, 1536, 3072, 3600]);
  expect(new Set(receiver.attempts.map(({ headers, path }) => headers['webhook-id'] + path)).size).toBe(1);
  expect((await listConcerns(store, OPERATOR))[0].detail).toMatch(
    /^127.0.0.1:\d+ answered 302. Keyward follows no redirect./,
  );
  await raiseConcerns(store);
  expect(await events(store, { target: 'concern:webhook' })).toHaveLength(1);

  travel(3 * DAY);
  await archiveOldEvents(store);
  expect(await store.db.orm.auditArchive.count()).toBe(1);
  receiver.answer = 200;
  expect(await testWebhook(store, OPERATOR, receiver.webhook)).toMatchObject({ ok: true, status: 200 });
  await courierOf(store)();
  expect(receiver.lines().slice(1)).toEqual(['A', 'B', 'C'].map((name) => `secret.write secret:app/${name}`));
  expect(bystander.attempts).toEqual([]);
  expect((await listConcerns(store, OPERATOR)).filter(({ urgent }) => urgent)).toEqual([]);
});

test('after a day an event is given up, and can be sent again', async () => {
  const store = await storeWith();
  const [receiver, deliver] = [await hook(store, { actions: ['secret.write'] }), courierOf(store)];
  receiver.answer = 500;
  for (const name of ['A', 'B']) await put(store, name, 'x');
  await deliver();
  travel(DAY + HOUR);
  await put(store, 'C', 'x');
  await deliver();
  const [, , first] = await receiver.deliveries();
  expect((await receiver.deliveries()).map(({ state, attempts }) => `${state} ${attempts}`)).toEqual([
    'retrying 1',
    'failed 1',
    'failed 2',
  ]);
  receiver.answer = 200;
  expect(await resendDelivery(store, OPERATOR, { id: receiver.webhook.id, seq: first.seq })).toMatchObject({
    ok: true,
    attempts: 3,
  });
  await deliver();
  expect(receiver.lines()).toEqual(['secret.write secret:app/A', 'secret.write secret:app/C']);
  expect((await listConcerns(store, OPERATOR)).map(({ detail }) => detail)).toContain(
    '1 event did not arrive, and can be sent again.',
  );
});

test('two servers send each event once, a silent receiver holds up no other, and one server takes over from the other', async () => {
  const store = await storeWith();
  const other = await newStore({ location: store.location });
  const leave = await enter(store, 'server');
  afterTest(await enter(other, 'server'));
  const [silent, fine] = [
    await hook(store, { actions: ['secret.write'] }),
    await hook(store, { actions: ['secret.write'] }),
  ];
  const [first, second] = [courierOf(store), courierOf(other)];
  silent.answer = 'never';
  await put(store, 'S0', 'x');
  await first.look();
  await expect.poll(() => [silent.attempts.length, fine.taken.length]).toEqual([1, 1]);
  const lines = Array.from({ length: 10 }, (_, at) => `secret.write secret:app/S${at}`);
  for (let at = 1; at < 10; at++) await Promise.all([put(other, `S${at}`, 'x'), first.look(), second.look()]);
  await expect.poll(() => first.look().then(fine.deliveries)).toHaveLength(10);

  await first.stop();
  await leave();
  silent.answer = 200;
  await second();
  expect([fine.lines(), silent.lines()]).toEqual([lines, lines]);
});

test('while the database takes no record of a delivery, the event is not sent over and over', async () => {
  const store = await storeWith();
  const [receiver, deliver] = [await hook(store, { actions: ['secret.write'] }), courierOf(store)];
  await put(store, 'A', 'x');
  const { transaction } = store.db;
  store.db.transaction = (work) =>
    receiver.taken.length > 0 ? Promise.reject(new Error('disk is full')) : transaction(work);
  for (let round = 0; round < 3; round++) await deliver();
  store.db.transaction = transaction;
  await deliver();
  await deliver();
  expect([receiver.taken.length, store.logged.length, await receiver.deliveries()]).toMatchObject([
    1,
    1,
    [{ ok: true }],
  ]);
});

test('the list of deliveries keeps the last 500 that arrived', async () => {
  const store = await storeWith();
  const receiver = await hook(store, { actions: ['secret.write'], eachSecret: true });
  await importText(store, JSON.stringify(manySecrets(502)));
  await courierOf(store)();
  await forgetOldDeliveries(store);
  expect((await receiver.deliveries()).map(({ seq }) => seq)).toEqual(
    receiver.taken
      .slice(2)
      .map(({ data }) => data.seq)
      .reverse(),
  );
});

test('a pattern that matches no action gets a warning', async () => {
  const { webhook } = await hook(await newStore(), { actions: ['key.*', 'secrets.write'] });
  expect(webhook.warning).toContain('No action matches secrets.write.');
});

test.each([
  [{ url: 'ftp://example.com' }, 'starts with https://'],
  [{ url: 'https://user:hunter2@example.com' }, 'no user or password'],
  [{ client: 'nobody' }, 'no client named'],
  [{ headers: { 'X-Token': 'hunter2\r\nHost: x' } }, 'one line of ASCII'],
  [{ headers: { 'Webhook-Signature': 'hunter2' } }, 'sets the headers'],
  [{ headers: { 'hunter2 x': 'y' } }, 'no spaces'],
])('%j is refused', async (settings, why) => {
  const { message } = await hook(await newStore(), { actions: ['*'], ...settings }).catch((error) => error);
  expect([message, message.includes('hunter2')]).toEqual([expect.stringContaining(why), false]);
});

test('a deploy hook fires once for whatever changes its client’s values, and for nothing else', async () => {
  const store = await storeOf({ app: {}, blue: { A: 'blue' }, green: { A: 'green' } });
  const [app, blue] = [
    await hook(store, { actions: ['secret.write', 'secret.delete'], client: 'app' }),
    await hook(store, { actions: ['secret.write', 'client.include'], client: 'blue' }),
  ];
  await include(store, 'app', ['blue']);
  await include(store, 'app', ['green']);
  await change(store, 'app', { set: { B: 'refused' } }, await keyCaller(store, { client: 'app' })).catch(() => {});
  await change(store, 'green', { set: { A: 'greener' } });
  await store.refusals.flush();
  expect(await events(store, { outcome: 'refused' })).toHaveLength(1);
  await courierOf(store)();
  expect([app.lines(), blue.taken]).toEqual([
    ['client.include client:app', 'client.include client:app', 'secret.change client:green'],
    [],
  ]);
  expect((await hook(store, { actions: ['secret.*'] })).webhook.outcomes).toHaveLength(3);
});

test('an edit keeps the signing secret, sends what waits to the new URL at once, and sends no older event', async () => {
  const [store, moved] = [await storeWith(), await newReceiver()];
  const receiver = await hook(store, { actions: ['secret.write'], headers: { 'X-Token': 'token' } });
  const update = (changes) => updateWebhook(store, OPERATOR, { id: receiver.webhook.id, ...changes });
  receiver.answer = 503;
  await put(store, 'A', 'one');
  await keyCaller(store);
  await courierOf(store)();
  await expect(update({ url: moved.url })).rejects.toThrow('headers');
  await expect(update({ url: 'ftp://127.0.0.1', headers: {} })).rejects.toMatchObject({ field: 'url' });
  expect(await update({ url: moved.url, headers: {}, actions: ['secret.write', 'key.issue'] })).toMatchObject({
    failingSince: null,
    outcomes: ['success'],
  });
  const { id } = await keyCaller(store);
  await courierOf(store)();
  expect(moved.lines()).toEqual(['secret.write secret:app/A', `key.issue key:${id}`]);
  const [{ body, headers }] = moved.taken;
  expect([new Webhook(receiver.webhook.secret).verify(body, headers).type, headers['x-token']]).toEqual([
    'secret.write',
    undefined,
  ]);
  expect(JSON.stringify(await events(store, { action: 'webhook.update' }))).not.toContain('path-token');
});

test('an event that has been delivered stays so when sending it again fails', async () => {
  const store = await newStore();
  const receiver = await hook(store, { actions: ['key.*'] });
  const { id } = receiver.webhook;
  const { seq } = await testWebhook(store, OPERATOR, { id });
  await updateWebhook(store, OPERATOR, { id, url: `http://127.0.0.1:${await freePort()}` });
  expect(await resendDelivery(store, OPERATOR, { id, seq })).toMatchObject({ ok: false });
  expect(await receiver.deliveries()).toMatchObject([{ state: 'delivered', ok: true, attempts: 2 }]);
});
