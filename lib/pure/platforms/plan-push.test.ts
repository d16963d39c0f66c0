import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isChosen, planPush } from './plan-push';

const rules = {
  refuses: (name) => name === 'X' && 'reserves it',
  capitals: true,
  valueBytes: 8,
  count: 4,
  totalBytes: 20,
};
const KEYS = ['A', 'B', 'C', 'D', 'E', 'F', 'X'];
const size = fc.integer({ min: 1, max: 10 });
const byKey = (value) => fc.dictionary(fc.constantFrom(...KEYS), value).map((all) => new Map(Object.entries(all)));
const scenes = fc.record({
  offered: fc
    .uniqueArray(fc.tuple(fc.constantFrom(...KEYS, 'a', 'b'), size), { selector: ([name]) => name })
    .map((all) => all.map(([name, bytes]) => ({ name, digest: String(bytes), bytes, valueBytes: bytes }))),
  there: byKey(fc.record({ stamp: fc.constantFrom('1', '2'), bytes: size })),
  ledger: byKey(fc.record({ digest: fc.option(size.map(String)), stamp: fc.constantFrom('1', null) })).map(
    (all) => new Map([...all].map(([name, line]) => [name, { ...line, name, doubtUntil: null }])),
  ),
  overwrite: fc.option(fc.subarray(KEYS), { nil: undefined }),
});

test('a plan touches only what is ours, accounts for each name, and stays within the limits', () => {
  fc.assert(
    fc.property(scenes, (scene) => {
      const { offered, there, ledger, overwrite = [] } = scene;
      const { steps, leftOut } = planPush({ name: 'It', rules }, scene);
      const after = new Map([...there].map(([key, { bytes }]) => [key, bytes]));
      const total = () => [...after.values()].reduce((sum, bytes) => sum + bytes, 0);
      const before = total();
      expect(new Set(steps.map(({ key }) => key)).size).toBe(steps.length);
      for (const { key, name, does } of steps) {
        expect(does === 'added').toBe(!there.has(key));
        if (does !== 'added') expect(ledger.has(key) || (does === 'changed' && overwrite.includes(key))).toBe(true);
        if (does === 'deleted') after.delete(key);
        else after.set(key, offered.find((one) => one.name === name).bytes);
      }
      expect(after.size).toBeLessThanOrEqual(Math.max(rules.count, there.size));
      if (steps.some(({ does }) => does === 'added')) expect(after.size).toBeLessThanOrEqual(rules.count);
      if (
        offered.every(
          ({ name, digest, bytes }) => ledger.get(name)?.digest !== digest || there.get(name)?.bytes === bytes,
        )
      )
        expect(total()).toBeLessThanOrEqual(Math.max(rules.totalBytes, before));

      const told = [...steps.map(({ name }) => name), ...leftOut.flatMap(({ names }) => names)];
      for (const { name, digest } of offered.filter((one) => !told.includes(one.name)))
        expect([there.has(name), ledger.get(name)?.digest]).toEqual([true, digest]);
    }),
    { numRuns: 1000 },
  );
});

test.each([
  [['*'], 'A_1 A_2 B'],
  [['A_*', '!*2'], 'A_1'],
  [['!A_*'], 'B'],
  [['b'], ''],
])('the patterns %j choose %j', (patterns, chosen) => {
  expect(['A_1', 'A_2', 'B'].filter((name) => isChosen(patterns, name)).join(' ')).toBe(chosen);
});
