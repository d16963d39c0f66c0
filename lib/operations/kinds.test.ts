import { expect, test } from 'vitest';
import { KINDS } from './kinds';

test.each(['actions', 'tables', 'targets'])('no two kinds describe the same of their %s', (part) => {
  const names = Object.values(KINDS).flatMap((kind) => Object.keys(kind[part]));
  expect(names).toEqual([...new Set(names)]);
});
