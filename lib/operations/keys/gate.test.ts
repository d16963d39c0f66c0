import { expect, test, vi } from 'vitest';
import { DAY, fromNow, HOUR, SECOND } from '@/lib/base/time';
import { newApiKey } from '@/lib/pure/crypto/api-key';
import { parse } from '@/lib/pure/schemas/common';
import { newKey } from '@/lib/pure/schemas/keys';
import { OPERATOR } from '@/lib/store/rights/caller';
import { afterTest } from '@/test/support/clean-up';
import { travel } from '@/test/support/clock';
import { newGate } from '@/test/support/gate';
import { events } from '@/test/support/store';
import { getKeyUsage, listDebugRecords } from './key-activity';
import { getKey } from './list-keys';
import { endExpiredDebugging, updateKey } from './update-key';

const times = (count, work) => Promise.all(Array.from({ length: count }, (_, index) => work(index)));
const accepted = async (count, work) => (await times(count, work)).filter((answer) => answer === 'accepted').length;

test('a key is refused from the moment that it expires', async () => {
  const { issue, ask } = await newGate();
  const key = await issue({ expiresAt: fromNow(HOUR) });
  expect(await ask(key)).toBe('accepted');
  travel(HOUR);
  expect(await ask(key)).toBe('key_expired');
});

test('a key limited to some models is refused for others, and when the call names none', async () => {
  const { issue, ask } = await newGate();
  const [some, none] = [await issue({ allowedModels: ['gpt-4*'] }), await issue({ allowedModels: [] })];
  expect([await ask(some, { model: 'gpt-4o' }), await ask(some, { model: 'gpt-3' }), await ask(some)]).toEqual([
    'accepted',
    'model_not_allowed',
    'model_required',
  ]);
  expect(await ask(none, { model: 'gpt-4o' })).toBe('model_not_allowed');
});

test('the rate count is exact under concurrency, and resets although the caller keeps trying', async () => {
  const { issue, ask } = await newGate({ ratePerMinute: 20 });
  const [key, other] = [await issue(), await issue()];
  expect(await accepted(100, () => ask(key))).toBe(20);
  expect(await ask(other)).toBe('accepted');
  travel(35 * SECOND);
  expect(await ask(key)).toBe('rate_limited');
  travel(26 * SECOND);
  expect(await accepted(100, () => ask(key))).toBe(20);
});

test('an override is never unlimited: capped when set, and clamped when the default is lowered', async () => {
  const { store, issue, ask } = await newGate({ ratePerMinute: 5 });
  for (const rateLimitOverride of [0, -1, null]) {
    const key = await issue(parse(newKey, { label: 'Key', tier: 'client', rateLimitOverride }));
    expect(await accepted(10, () => ask(key))).toBe(5);
  }
  await expect(issue({ rateLimitOverride: 51 })).rejects.toThrow('capped at 50');
  const key = await issue({ rateLimitOverride: 50 });
  store.config.ratePerMinute = 2;
  expect(await accepted(60, () => ask(key))).toBe(20);
});

test('a flood of unknown keys becomes a few events with a count, and locks no valid key out', async () => {
  const { store, issue, ask } = await newGate();
  const key = await issue();
  await times(3000, (index) => ask({ key: newApiKey() }, { ip: `192.0.2.${index % 250}` }));
  expect(await ask(key)).toBe('accepted');
  await store.refusals.flush();
  const refusals = await events(store, { outcome: 'refused' });
  expect(refusals.length).toBeLessThanOrEqual(42);
  expect(refusals.reduce((sum, { details }) => sum + details.count, 0)).toBe(3000);
});

test('use is counted without a write for each request', async () => {
  const { store, issue, ask } = await newGate({ ratePerMinute: 7 });
  const key = await issue();
  await times(10, () => ask(key));
  expect(await store.db.orm.keyUsage.count()).toBe(0);
  await store.traffic.flush();
  await ask(key);
  expect((await getKeyUsage(store, OPERATOR, key)).at(-1)).toMatchObject({ accepted: 7, refused: 4 });
  expect((await getKey(store, OPERATOR, key)).lastUsedAt).not.toBeNull();
});

test('the counts of many keys wait, but not for long, and never with a debug record among them', async () => {
  const { store, issue, ask } = await newGate();
  const keys = [];
  for (let count = 0; count < 20; count++) keys.push(await issue());
  const traced = await updateKey(store, OPERATOR, { id: keys[0].id, debugEnabled: true });
  const stored = async () => {
    if (store.traffic.isDue()) await store.traffic.flush();
    return (await store.db.orm.keyUsage.aggregate({ _sum: { accepted: true } }))._sum.accepted ?? 0;
  };
  vi.useFakeTimers({ toFake: ['Date'] });
  afterTest(() => vi.useRealTimers());
  await store.traffic.flush();

  for (const key of keys.slice(1)) await ask(key);
  expect(await stored()).toBe(0);
  vi.setSystemTime(Date.now() + SECOND);
  expect(await stored()).toBe(19);
  await ask(keys.find(({ id }) => id === traced.id));
  expect(await stored()).toBe(20);
});

test('debugging records refusals too, keeps the last 1,000 with no credential, and ends after 24 hours', async () => {
  const { store, issue, ask } = await newGate({ ratePerMinute: 5000 });
  const key = await issue({ allowedModels: ['ok'] });
  const records = async () => (await listDebugRecords(store, OPERATOR, { id: key.id, limit: 1000 })).items;
  await ask(key);
  expect(await records()).toEqual([]);
  await updateKey(store, OPERATOR, { id: key.id, debugEnabled: true });
  for (let round = 0; round < 2; round++)
    await times(600, () => ask(key, { model: 'ok' })).then(() => store.traffic.flush());
  await ask(key, { model: 'other', userAgent: `curl ${key.key}` });
  expect((await records())[0]).toMatchObject({
    model: 'other',
    decision: 'refused',
    reason: 'model_not_allowed',
    ip: '192.0.2.1',
    userAgent: 'curl sk-cap-…',
  });
  expect(await store.db.orm.keyDebugRecord.count()).toBe(1000);
  travel(DAY + SECOND);
  await ask(key, { model: 'later' });
  await endExpiredDebugging(store);
  expect([(await records())[0].model, (await getKey(store, OPERATOR, key)).debugEnabled]).toEqual(['other', false]);
});
