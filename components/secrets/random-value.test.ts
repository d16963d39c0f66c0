import { expect, test } from 'vitest';
import { GENERATORS } from './random-value';

test.each([
  ['Letters and digits', /^[A-Za-z0-9]{43}$/, 62],
  ['Hex', /^[0-9a-f]{64}$/, 16],
  ['Base64', /^[A-Za-z0-9+/]{43}=$/, 65],
])('%s gives values of full length that use the whole alphabet and do not repeat', (kind, shape, characters) => {
  const values = Array.from({ length: 200 }, GENERATORS[kind]);
  expect(values.filter((value) => !shape.test(value))).toEqual([]);
  expect([new Set(values).size, new Set(values.join('')).size]).toEqual([200, characters]);
});
