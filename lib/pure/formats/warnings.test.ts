import { expect, test } from 'vitest';
import { found } from '@/test/support/read-file';

test.each([
  ['A=a\\b', 'a\\b', 'backslashes'],
  ['A="a\\$b"', 'a\\$b', 'backslashes'],
  ["A='a\\\\b'", 'a\\\\b', 'backslashes'],
  ['A="D:\\new"', 'D:\new', 'became line ends'],
  ['A: "D:\\new"', 'D:\new', 'single quotes'],
  ['A=${B:-x}', '${B:-x}', 'fill it in'],
  ['A="pa$word"', 'pa$word', 'fill it in'],
  ["A='${B}'\nB=1", '${B}', 'fill it in'],
  ['A: ${B}\nB: 1', '${B}', 'fill it in'],
  ['A=$(date)', '$(date)', 'would run it'],
  ['A=`date`', 'date', 'would run it'],
  ['A={"colour": "a #fff"}', '{"colour": "a', 'cut at a #'],
  ['A=abc #def', 'abc', 'cut at a #'],
  ['A=abc # def', 'abc', 'cut at a #'],
  ['A= #fff', '', 'cut at a #'],
  ['A: abc #def', 'abc', 'cut at a #'],
  ['A=[1, #2]', '[1,', 'cut at a #'],
  ["A=say 'a #b'", "say 'a", 'cut at a #'],
  ['A="{"#a":1}"', '{', 'cut at a #'],
  ['A: f(a #b)', 'f(a', 'cut at a #'],
  ['A="{"a":"#b"}" # note', '{"a":"#b"}', 'quotes within'],
  ["A='it's'", "it's", 'quotes within'],
  ['A: |\n  one\n', 'one\n', 'line end'],
  ['{"A": "one\\r\\n"}', 'one\r\n', 'line end'],
  ['{"A": "\\ufeffone"}', '\ufeffone', 'byte-order mark'],
  ['A: &pear tree', 'tree', 'anchor'],
  ['A: &pear', '', 'anchor'],
  ['A: ! tree', 'tree', 'tag'],
  ['A: #pear', '', 'comment'],
  ['A: ~', '~', 'no value'],
  ['A: {"beta": true}', undefined, 'nesting'],
  ['A: [pear]', undefined, 'nesting'],
  ['A: "-----BEGIN A-----\n  b\n  -----END A-----"', '-----BEGIN A----- b -----END A-----', 'made spaces'],
  ['A=-----BEGIN A-----\nB=1', '-----BEGIN A-----', 'never ends'],
])('%j keeps the manual’s value, with one warning', (text, value, warning) => {
  const { values, warnings } = found(text);
  expect(values.A).toBe(value);
  expect(warnings).toEqual([expect.stringMatching(new RegExp(`^A:1 .*${warning}`))]);
});

test.each([
  '# keys\nA=postgres://u:p@db/x?a=1&b=2\nB=\'pa$word\\n ${X}\'\nC="it\'s 5$" # "x"\nD=\nE=YQ==\nF=\'{"a": "b #c"}\'',
  'A="-----BEGIN A-----\\nb\\n-----END A-----\\n"\nB="-----BEGIN A-----\nb\n-----END A-----"\nC=\'\n```\n[a]\n\'',
  'base: &base {user: app}\nA: &a "x" # note\nB: *a\nC: "{x}"\nhosts: [a, b]\nD: |\n  a\n  b\nE: some long\n  text\nprod: *base\nF:\n---\n',
  '{"A": "${X} \\\\ #", "b": {"c": [1]}}',
  'Name,Value,Notes\nA,a\\b $c,note\n',
])('a clean file gets no warning (case %#)', (text) => {
  expect(found(text).warnings).toEqual([]);
});

test('brackets as the value of a list’s item are told', () => {
  expect(found('- name: A\n  value: {b: c}').warnings).toEqual([expect.stringMatching(/^A:2 .*nesting/)]);
});

test('a comment in what may be a Java file is told', () => {
  expect(found('db.password=a #1').warnings).toEqual([expect.stringContaining('Java would keep')]);
});

test('of two columns that could be the name or the value, the one that was used is named', () => {
  expect(found('Keys\nKey,Name,Password,Value\na,b,c,d\n')).toEqual({
    values: { b: 'd' },
    warnings: [/^:2 .*Name, not from Key/, /^:2 .*Value, not from Password/].map((text) => expect.stringMatching(text)),
  });
});

test('many warnings of one kind become one, and hide no other', () => {
  const text = Array.from({ length: 2000 }, (_, index) => `A${index}=a\\b\nTWICE=1\n`).join('');
  expect(found(`${text}B=a#b`).warnings).toEqual([
    expect.stringMatching(/^A0:1 .*1,999 more: A1 \(line 3\), A2 \(line 5\), .* and others\.$/),
    expect.stringMatching(/^TWICE:4 .*also set.*1,998 more/),
    expect.stringMatching(/^B:4001 /),
  ]);
});

test.each(['', '# nothing\n', '{}', '[]', '---\n', 'name,value\n'])('%j is told to hold no secrets', (text) => {
  expect(found(text)).toEqual({ values: {}, warnings: [':1 The file holds no secrets.'] });
});
