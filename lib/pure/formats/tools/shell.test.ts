import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyValue } from '@/test/support/arbitraries';
import { found, refusalOf } from '@/test/support/read-file';
import { hasProgram } from '@/test/support/tools';

test.runIf(hasProgram('bash')).each(['C', 'C.UTF-8'])(
  'what bash’s export -p prints is read exactly, in %s',
  (LC_ALL) => {
    const samples = fc.sample(anyValue, 500).filter((value) => !value.includes('\0'));
    const values = Object.fromEntries(samples.map((value, index) => [`V${index}`, value]));
    const env = { ...values, LC_ALL, PATH: process.env.PATH };
    expect(found(execFileSync('bash', ['--norc', '-c', 'export -p'], { env })).values).toMatchObject(values);
  },
);

test.each([
  ['A=1\ndeclare -rx B="\\$x\\"\nb"\ndeclare -x OLDPWD\ntypeset -x C=c # note', { A: '1', B: '$x"\nb', C: 'c' }, []],
  ['declare -x A="$B"', { A: '$B' }, [/^A:1.*fill it in/]],
  ['declare -ax A=([0]="1")\ndeclare -x B=""', { B: '' }, [/^A:1.*array/]],
  ['@echo off\r\nREM keys, secret\r\n:: more\r\nSET A=x #y\r\nset "B=a&b"\r\n', { A: 'x #y', B: 'a&b' }, []],
  [
    'set A="x"\nset B=%PATH%\nset C=x \n',
    { A: '"x"', B: '%PATH%', C: 'x ' },
    [/^A:1.*quotes/, /^B:2.*batch/, /^C:3.*space/],
  ],
  ["set -gx A 'x y';\nset -x B b", { A: 'x y', B: 'b' }, []],
  ['set -a\nA=1\nset +a', { A: '1' }, []],
  ['set = 1\nrem=2\ndeclare=3', { set: '1', rem: '2', declare: '3' }, []],
])('%j is read as its shell reads it', (text, values, warnings) => {
  const result = found(text);
  expect([result.values, result.warnings]).toEqual([values, warnings.map((pattern) => expect.stringMatching(pattern))]);
});

test.each(['declare -x A="hunter2', 'declare -x A=a hunter2', "declare -x A=$'\\377'", 'set hunter2'])(
  '%j is refused without its text',
  (text) => {
    expect(refusalOf(text)).toMatch(/^(?!.*hunter2)Cannot read line 1:/);
  },
);
