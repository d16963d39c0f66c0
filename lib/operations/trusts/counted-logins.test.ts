import { expect, test, vi } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '@/lib/base/time';
import { exportEvents } from '@/lib/operations/audit/export-events';
import { listLines } from '@/lib/operations/audit/list-lines';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { exportSecretsPlaintext } from '@/lib/operations/fetching/export-secrets';
import { logOut } from '@/lib/operations/logins/end-short-key';
import { fileOldTallies } from '@/lib/store/log/file-tallies';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel, travelToNoon } from '@/test/support/clock';
import { dialect } from '@/test/support/databases';
import { newGate } from '@/test/support/gate';
import { startIssuer } from '@/test/support/issuer';
import { addTrust } from '@/test/support/logins';
import { events, manySecrets, newStore, put, storeWith, tamper } from '@/test/support/store';
import { visitorAt } from '@/test/support/users';
import { logIn } from './log-in';

/** `visit` is what External Secrets does each time: log in, fetch, and end the key. */
async function pod(secrets = { A: 'a', B: 'b', C: 'c' }) {
  travelToNoon();
  const { store, as } = await newGate({ location: (await storeWith(secrets)).location });
  const issuer = await startIssuer();
  await addTrust(store, issuer.trust({ jwks: issuer.jwks(), grants: [{ level: 'read', client: 'app' }] }));
  const jwt = await issuer.token({ exp: Math.floor((Date.now() + 30 * DAY) / SECOND) });
  async function visit(ip) {
    const key = await logIn(store, visitorAt(ip), { trust: 'deploy', jwt });
    await as(key, (caller) => exportSecretsPlaintext(store, caller, { client: 'app', format: 'json' }));
    await as(key, (caller) => logOut(store, caller));
  }
  return { store, visit };
}

const total = (items) => items.reduce((sum, { details }) => sum + (details.count ?? 1), 0);
const stored = (store, action) => store.db.orm.auditEvent.count({ where: { action } });

function timesOf({ at, details: { since = at, gaps } }) {
  let time = Date.parse(since);
  return [time, ...(gaps?.split(' ').map((gap) => (time += gap * SECOND)) ?? [])];
}

async function exported(store, filter) {
  const { content } = await exportEvents(store, OPERATOR, { format: 'jsonl', archived: true, ...filter });
  let text = '';
  for await (const piece of content) text += Buffer.from(piece);
  return text.trim().split('\n').map(JSON.parse);
}

test('repeats are counted before a value leaves, and any server’s log shows each with its time', async () => {
  const { store, visit } = await pod();
  const times = [];
  for (const wait of [0, 60, 61, 300, 7]) {
    travel(wait * SECOND);
    await visit();
    times.push(Date.now());
  }
  expect([await stored(store, 'trust.login'), await stored(store, 'secret.export')]).toEqual([1, 2]);

  const other = await newStore({ location: store.location });
  const reads = (await events(other, { action: 'secret.read', target: 'secret:app/A' })).reverse();
  expect(reads.map(({ details }) => details.count)).toEqual([undefined, undefined, 3]);
  expect(reads.flatMap(timesOf).map((time, at) => Math.abs(time - times[at]) < 10 * SECOND)).toEqual(
    Array(5).fill(true),
  );
  for (const action of ['trust.login', 'secret.export', 'shortkey.end'])
    expect(total(await events(other, { action })), action).toBe(5);
  await visit();
  const { items } = await listLines(store, OPERATOR, { action: 'secret.export', limit: 9 });
  expect(items.map(({ run }) => run?.count)).toEqual([5, undefined]);
  expect(await verifyChain(store, OPERATOR)).toMatchObject({ ok: true });
});

test('a new version, a new address and a return after silence are events at once, after the repeats before them', async () => {
  const { store, visit } = await pod();
  for (let count = 0; count < 3; count++) await visit();
  await put(store, 'A', 'new');
  for (let count = 0; count < 4; count++) await visit();
  for (const reads of [
    await exported(store, { target: 'secret:app/A', action: 'secret.read' }),
    await events(store, { target: 'secret:app/A', action: 'secret.read' }),
  ])
    expect([1, 2].map((version) => total(reads.filter(({ details }) => details.version === version)))).toEqual([3, 4]);

  const before = await stored(store, 'trust.login');
  await visit('192.0.2.99');
  travel(HOUR + MINUTE);
  await visit();
  expect(await stored(store, 'trust.login')).toBe(before + 2);
});

test('what nobody looks at becomes an event within hours, or before its client is deleted', async () => {
  const { store, visit } = await pod();
  for (let count = 0; count < 3; count++) await visit();
  await deleteClient(store, OPERATOR, { client: 'app' });
  expect([await stored(store, 'secret.export'), await stored(store, 'trust.login')]).toEqual([3, 1]);
  travel(HOUR + MINUTE);
  await fileOldTallies(store);
  expect([await stored(store, 'trust.login'), await store.db.orm.auditTally.count()]).toEqual([2, 0]);
});

test('a tally that was changed in the database enters no event, and hides no later read', async () => {
  const { store, visit } = await pod();
  for (let count = 0; count < 2; count++) await visit();
  await tamper(store, "UPDATE audit_tallies SET counted = REPLACE(counted, 'deploy', 'framed')");
  await visit();
  expect(await stored(store, 'secret.export')).toBe(3);
  expect(JSON.stringify(await events(store))).not.toContain('framed');
});

test.runIf(dialect === 'sqlite')('a pod that fetches 30 secrets every minute adds under 20 MB a year', async () => {
  const { store, visit } = await pod(manySecrets(30));
  const pragma = async (name) => Object.values((await store.db.sql.all(`PRAGMA ${name}`))[0])[0];
  const bytes = async () =>
    ((await pragma('page_count')) - (await pragma('freelist_count'))) * (await pragma('page_size'));
  const days = Number(process.env.TEST_POD_DAYS ?? 2);
  await visit();
  const before = await bytes();
  for (let minute = 0; minute < days * 1440; minute++) {
    vi.setSystemTime(Date.now() + MINUTE);
    await visit();
    await fileOldTallies(store);
  }
  const megabytes = ((((await bytes()) - before) / days) * 365) / 1e6;
  if (process.env.TEST_POD_DAYS) process.stderr.write(`${megabytes.toFixed(1)} MB a year\n`);
  expect(megabytes).toBeLessThan(20);
  expect(total(await exported(store, { target: 'secret:app/S7', action: 'secret.read' }))).toBe(days * 1440 + 1);
});
