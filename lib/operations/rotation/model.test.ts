import fc from 'fast-check';
import { expect, test } from 'vitest';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { deleteSecret } from '@/lib/operations/changes/delete-secret';
import { OPERATOR } from '@/lib/store/rights/caller';
import { anyValue } from '@/test/support/arbitraries';
import { begin, get, getAll, manySecrets, newStore, put, storeWith } from '@/test/support/store';
import { destroyDataKey } from './destroy-data-key';
import { latestRotation } from './progress';
import { pauseRotation, resumeRotation, rollBackRotation } from './steer-rotation';
import { workOnRotation } from './work-on-rotation';

const SECRETS = 450;
const steer = (change) => async (store) =>
  change(store, OPERATOR, (await latestRotation(store.db.orm)) ?? { id: 'none' });

/** Each takes a store, the model (a map from a name to its versions), and a random name, value and number. */
const MOVES = {
  async write(store, model, { name, value }) {
    await put(store, name, value);
    model.set(name, { versions: [...model.get(name).versions, value] });
  },
  async read(store, model, { name, number }) {
    const { versions, deleted } = model.get(name);
    const at = number % versions.length;
    expect(await get(store, name, at + 1).catch((error) => error.code)).toBe(deleted ? 'not_found' : versions[at]);
  },
  async remove(store, model, { name }) {
    await deleteSecret(store, OPERATOR, { client: 'app', name });
    model.get(name).deleted = true;
  },
  rotate: (store) => begin(store),
  work: workOnRotation,
  pause: steer(pauseRotation),
  resume: steer(resumeRotation),
  rollBack: steer(rollBackRotation),
  destroy: (store, _model, { number }) =>
    destroyDataKey(store, OPERATOR, { version: Math.max(1, store.keyring.dataKeys.length - (number % 3)) }),
};
const WEIGHTS = { write: 10, read: 10, remove: 2, rotate: 2, work: 60, pause: 1, resume: 6, rollBack: 1, destroy: 3 };

const anyMove = fc.record({
  kind: fc.constantFrom(...Object.entries(WEIGHTS).flatMap(([kind, weight]) => Array(weight).fill(kind))),
  server: fc.nat(1),
  name: fc.nat(14).map((index) => `S${index * 30}`),
  value: anyValue,
  number: fc.nat(100),
});

test('any mix of writes, reads, rotations, pauses, rollbacks and destroyed keys on two servers agrees with a plain map', async () => {
  const first = await storeWith(manySecrets(SECRETS));
  const stores = [first, await newStore({ location: first.location })];
  const model = new Map(Object.entries(manySecrets(SECRETS)).map(([name, value]) => [name, { versions: [value] }]));
  const done = new Set();
  for (const move of fc.sample(anyMove, { numRuns: 900, unbiased: true })) {
    try {
      await MOVES[move.kind](stores[move.server], model, move);
      done.add(move.kind);
    } catch (error) {
      if (!['conflict', 'not_found'].includes(error.code)) throw error;
    }
  }
  expect([...done].sort()).toEqual(Object.keys(MOVES).sort());
  const restarted = await newStore({ location: first.location });
  const live = [...model].filter(([, { deleted }]) => !deleted);
  for (const [name, { versions }] of live.filter(([, secret]) => secret.versions.length > 1)) {
    expect(await Promise.all(versions.map((_, at) => get(restarted, name, at + 1)))).toEqual(versions);
  }
  expect(await getAll(restarted)).toEqual(
    Object.fromEntries(live.map(([name, { versions }]) => [name, versions.at(-1)])),
  );
  expect((await verifyChain(restarted, OPERATOR)).ok).toBe(true);
});
