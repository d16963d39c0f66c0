import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyValue } from '@/test/support/arbitraries';
import { csvLine } from './csv-line';

test.each(['=1+1', '+1', '-1', '@SUM(A1)', ' =1', '\t=1', '＝1'])('the cell %j stays text in a spreadsheet', (text) => {
  expect(parse(csvLine([text]))[0][0]).toMatch(/^'/);
});

test('no text can end its cell or its row', () => {
  fc.assert(
    fc.property(anyValue, (text) => {
      expect(parse(csvLine([1, text, 'end']))).toEqual([['1', expect.any(String), 'end']]);
    }),
  );
});
