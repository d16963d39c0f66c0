import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { latestRotation } from '@/lib/operations/rotation/progress';
import { OPERATOR } from '@/lib/store/caller';
import { dialect, newDatabaseUrl } from '@/test/support/databases';
import { Keyward } from '@/test/support/keyward';
import { inspect, plaintextsOf } from '@/test/support/offline';
import { manySecrets } from '@/test/support/store';

/** Each round kills one process. The rounds take turns between the two kinds of rotation. */
const ROUNDS = Number(process.env.CRASH_ROUNDS ?? 4);
const SECRETS = 3000;

async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** The work slows as versions pile up, so the span in which kills fall follows it: about one in ten comes too late. */
const adjusted = (span, tooLate) => span * (tooLate ? 0.77 : 1.03);

/** Writes until the server dies. Returns the write that got no answer, which may or may not have been stored. */
async function writeUntilKilled(server, secrets, round) {
  for (let count = 0; ; count++) {
    const [name, value] = [`S${(round * 97 + count * 13) % SECRETS}`, `round ${round}, write ${count}`];
    const answer = await server.api('PUT', `/clients/app/secrets/${name}`, { value }).catch(() => undefined);
    if (!answer) return { name, value };
    expect(answer.status).toBe(200);
    secrets[name] = value;
    await sleep(50);
  }
}

test('kill -9 at random points of both kinds of rotation loses no value', { timeout: ROUNDS * 60_000 }, async () => {
  const keyward = new Keyward({ database: { url: await newDatabaseUrl() }, rateLimit: { perMinute: 100_000 } });
  const secrets = manySecrets(SECRETS);
  let server = await keyward.start();
  await server.fill(secrets);
  let online = await timed(async () => server.finished(await server.ok('POST', '/rotations', {})));
  await server.stop();
  let offline = await timed(() => keyward.ok(['rotate-key']));
  const killed = {};
  const count = (when) => (killed[when] = (killed[when] ?? 0) + 1);
  const fractions = fc
    .sample(fc.integer({ min: 0, max: 1000 }), { numRuns: ROUNDS, unbiased: true })
    .map((number) => number / 1000);

  for (let round = 0; round < ROUNDS; round += 2) {
    server = await keyward.start();
    const before = (await server.ok('GET', '/keyring')).current;
    const starting = server.api('POST', '/rotations', {}).catch(() => {});
    const [unanswered] = await Promise.all([
      writeUntilKilled(server, secrets, round),
      starting,
      sleep(online * fractions[round]).then(() => server.stop('SIGKILL')),
    ]);
    const rotation = await inspect(keyward, async (store) => {
      const found = await plaintextsOf(store);
      if (found[unanswered.name] === unanswered.value) secrets[unanswered.name] = unanswered.value;
      expect(found).toEqual(secrets);
      const latest = await latestRotation(store.db.orm);
      const stage = store.keyring.current === before ? 'before the new key was stored' : latest.state;
      count(`online, ${stage}`);
      online = adjusted(online, stage === 'done');
      return latest;
    });
    server = await keyward.start();
    expect((await server.finished(rotation)).state).toBe('done');
    await server.stop();

    const oldKey = keyward.read('.enckey');
    const command = keyward.spawn(['rotate-key']);
    await sleep(offline * fractions[round + 1]);
    const { signal } = await command.stop('SIGKILL');
    offline = adjusted(offline, !signal);
    expect(await inspect(keyward, plaintextsOf)).toEqual(secrets);
    count(`offline, ${signal ? `${keyward.read('.enckey') === oldKey ? 'before' : 'after'} the commit` : 'done'}`);
  }

  expect(await keyward.secrets()).toEqual(secrets);
  expect((await inspect(keyward, (store) => verifyChain(store, OPERATOR))).ok).toBe(true);
  console.log(`${ROUNDS} rounds on ${dialect} lost no value. Where they were killed:`, killed);
});
