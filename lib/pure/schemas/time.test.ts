import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse, time as timeSchema } from './common';

const readIsoTime = (text) => parse(timeSchema, text);

test.each([
  ['2027-03-01T12:00Z', '2027-03-01T12:00:00.000Z'],
  ['2027-03-01T12Z', '2027-03-01T12:00:00.000Z'],
  ['2027-03-01T12:00:00+0900', '2027-03-01T03:00:00.000Z'],
  ['2027-03-01T12:00+09', '2027-03-01T03:00:00.000Z'],
  ['2027-03-01T12:00 0900', '2027-03-01T03:00:00.000Z'],
  ['2027-03-01 12:00:00−03:30', '2027-03-01T15:30:00.000Z'],
  ['20270301T120000z', '2027-03-01T12:00:00.000Z'],
  ['2027-03-01T12:00:01,123987654321Z', '2027-03-01T12:00:01.123Z'],
  ['2027-03-01T12:30.5Z', '2027-03-01T12:30:30.000Z'],
  ['2027-03-01T12.25Z', '2027-03-01T12:15:00.000Z'],
  ['2027-02-28T24:00Z', '2027-03-01T00:00:00.000Z'],
  ['2027-060T12:00Z', '2027-03-01T12:00:00.000Z'],
  ['2027-W09-1T12:00Z', '2027-03-01T12:00:00.000Z'],
  ['2026W537T00Z', '2027-01-03T00:00:00.000Z'],
  ['2026-W01-1', '2025-12-29T00:00:00.000Z'],
  ['2028-02-29', '2028-02-29T00:00:00.000Z'],
])('%s is %s', (text, time) => {
  expect(readIsoTime(text).toISOString()).toBe(time);
});

test.each(['2027-03-01T12:00', '2027-03-01 12:00:00.5', '20270301T12'])('%s has no zone', (text) => {
  expect(() => readIsoTime(text)).toThrow('has no zone');
});

test.each([
  ...['', 'tomorrow', '1/3/2027', '2027-03', '1803902400', '2027-02-29', '2027-13-01', '2027-03-00', '2027-366'],
  ...['2027-W53-1', '2027-W00-1', '2027-03-01T', '2027-03-01T24:01Z', '2027-03-01T12:60Z', '2027-03-01T12:00+24'],
  ...['2016-12-31T23:59:60Z', '2027-03-01T12:00+9', '2027-03-01T12:00+09:60', '2027-03-01T12:00Zulu'],
])('%j is no time', (text) => {
  expect(() => readIsoTime(text)).toThrow('is written in ISO 8601');
});

test('the year 31 is not taken for 1931 or 2031', () => {
  expect(() => readIsoTime('0031-01-01')).toThrow('from 1970');
});

test('a time reads as Date reads it, with or without its separators', () => {
  const date = fc.date({ min: new Date('1970-01-02'), max: new Date('9999-12-30'), noInvalidDate: true });
  fc.assert(
    fc.property(date, fc.constantFrom('Z', '+09:00', '-03:30', '+00:00'), (time, zone) => {
      const local = time.toISOString().slice(0, -1);
      expect(readIsoTime(local + zone)).toEqual(new Date(local + zone));
      expect(readIsoTime(local.replace(/[-:]/g, '') + zone.replace(':', ''))).toEqual(new Date(local + zone));
    }),
    { numRuns: 1000 },
  );
});
