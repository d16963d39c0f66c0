import { expect, test } from 'vitest';
import { createCounts } from './counts';

test('a drain that fails midway loses no count, and stores none twice', async () => {
  const { add, drain } = createCounts(
    ({ slot }) => slot,
    (earlier, later) => (earlier.count += later.count),
  );
  const slots = Array.from({ length: 600 }, (_, at) => String(at));
  const addAll = () => slots.forEach((slot) => add({ slot, count: 1 }));
  const stored = {};
  const store = async (uses) => uses.forEach(({ slot, count }) => (stored[slot] = (stored[slot] ?? 0) + count));
  let groups = 0;
  addAll();
  const failing = drain(async (uses) => {
    if (groups++ === 0) return store(uses);
    addAll();
    throw new Error('down');
  });
  await expect(failing).rejects.toThrow('down');
  await drain(store);
  expect(stored).toEqual(Object.fromEntries(slots.map((slot) => [slot, 2])));
});
