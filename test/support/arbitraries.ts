import fc from 'fast-check';

const AWKWARD = [
  '"',
  "'",
  '`',
  '\\',
  '\\n',
  '\n',
  '\r',
  '\r\n',
  ' ',
  '\t',
  '#',
  ' #',
  '$',
  '${X}',
  '$(exit 9)',
  '=',
  ':',
  ',',
  ';',
  '\0',
  '\ufeff',
  '\u2028',
  '\x85',
  'é',
  '🔑',
  '0',
  'no',
  '-',
  '!',
  '*',
  '&',
  '{',
  '[',
];

/** Any text, with the signs that formats trip over made likely. */
export const anyValue = fc.oneof(
  fc.string({ unit: fc.constantFrom(...AWKWARD, 'a'), maxLength: 8 }),
  fc.string({ unit: 'binary' }),
);
export const anyName = fc.stringMatching(/^[A-Za-z0-9_][A-Za-z0-9._-]{0,12}$/);
export const anyPairs = (name = anyName) =>
  fc.uniqueArray(fc.tuple(name, anyValue), { selector: ([key]) => key, maxLength: 4 });

/** A text as a network may deliver it: cut anywhere, or after every character. */
export const inPieces = (text) =>
  fc.oneof(
    { weight: 1, arbitrary: fc.constant(text.split('')) },
    {
      weight: 4,
      arbitrary: fc
        .array(fc.nat(text.length), { maxLength: 6 })
        .map((cuts) =>
          [0, ...cuts.toSorted((one, other) => one - other)].map((from, at, all) => text.slice(from, all[at + 1])),
        ),
    },
  );
