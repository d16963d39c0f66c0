import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyEdit, asShown } from './exact-text';

const lines = fc.array(
  fc.tuple(fc.stringMatching(/^[ab]{1,3}$/), fc.constantFrom('\n', '\r\n', '\r')).map((pair) => pair.join('')),
  { minLength: 1 },
);

test('typing on one line leaves every line end as it was', () => {
  fc.assert(
    fc.property(lines, fc.nat(), (all, number) => {
      const edited = all.with(number % all.length, `X${all[number % all.length]}`).join('');
      expect(applyEdit(all.join(''), asShown(edited))).toBe(edited);
    }),
  );
});

test.each([
  ['a\r\nb', 'a\nb\n', 'a\r\nb\r\n'],
  ['a\nb', 'a\nb\n', 'a\nb\n'],
  ['a\r\nb', 'ab', 'ab'],
  ['a\r\nb', 'x\ny', 'x\ny'],
])('%j edited to %j is %j', (exact, edited, result) => {
  expect(applyEdit(exact, edited)).toBe(result);
});
