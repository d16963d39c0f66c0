import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchesPattern } from './pattern';

test('a pattern matches what a regular expression would, with only * special', () => {
  const text = (...more) => fc.string({ unit: fc.constantFrom('a', 'b', '.', ...more), maxLength: 7 });
  fc.assert(
    fc.property(text('*'), text(), (pattern, model) => {
      expect(matchesPattern(pattern, model)).toBe(
        new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`).test(model),
      );
    }),
    { numRuns: 5000 },
  );
});

test('a pattern that would make backtracking run for ever is answered', () => {
  expect(matchesPattern(`${'a*'.repeat(99)}b*`, 'a'.repeat(200))).toBe(false);
});
