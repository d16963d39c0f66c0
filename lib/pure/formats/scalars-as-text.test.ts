import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseScalarsAsText } from './scalars-as-text';

test('numbers and booleans keep the text that was written, and all else reads as JSON does', () => {
  expect(
    parseScalarsAsText('{"a":1.10,"b":12345678901234567890,"c":-1E+3,"d":true,"e":null,"f":"\\\\","1":0}'),
  ).toEqual({
    a: '1.10',
    b: '12345678901234567890',
    c: '-1E+3',
    d: 'true',
    e: null,
    f: '\\',
    1: '0',
  });
  const asText = (_name, value) => (/number|boolean/.test(typeof value) ? String(value) : value);
  fc.assert(
    fc.property(fc.json({ stringUnit: fc.constantFrom('"', '\\', '1', 'true', '\n', 'é') }), (json) => {
      expect(parseScalarsAsText(json)).toEqual(JSON.parse(json, asText));
    }),
  );
  for (const bad of ['{1:2}', '{"a":1.2.3}', '{"a":01}']) expect(() => parseScalarsAsText(bad)).toThrow();
});
