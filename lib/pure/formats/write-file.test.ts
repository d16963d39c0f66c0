import { execFileSync } from 'node:child_process';
import { parse as dotenv } from 'dotenv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { anyName, anyPairs, anyValue } from '@/test/support/arbitraries';
import { temporaryFile } from '@/test/support/clean-up';
import { writeSecretsFile } from '@/test/support/read-file';
import { hasProgram } from '@/test/support/tools';
import { readSecretsFile } from './read-file';

const variableName = fc.stringMatching(/^V_[A-Z]{1,6}$/);

/** A refusal must name a secret, and only two formats may refuse at all. */
function written(pairs, format) {
  try {
    return writeSecretsFile('app', pairs, format).plaintext;
  } catch (error) {
    expect(['env', 'shell']).toContain(format);
    expect(pairs.some(([name]) => error.message.includes(name))).toBe(true);
    return fc.pre(false);
  }
}

test.each(['json', 'env', 'shell', 'yaml', 'k8s'])('importing an export as %s gives the same bytes', (format) => {
  fc.assert(
    fc.property(anyPairs(format === 'shell' ? variableName : anyName), (pairs) => {
      expect(readSecretsFile(Buffer.from(written(pairs, format))).plaintexts).toEqual(new Map(pairs));
    }),
    { numRuns: 2000 },
  );
});

test('dotenv and a YAML library read the same values from an export', () => {
  fc.assert(
    fc.property(anyPairs(variableName), (pairs) => {
      expect(parseYaml(written(pairs, 'yaml'))).toEqual(Object.fromEntries(pairs));
      expect(dotenv(written(pairs, 'env'))).toEqual(Object.fromEntries(pairs));
    }),
    { numRuns: 2000 },
  );
});

test.runIf(hasProgram('bash'))('sourcing a shell export gives the same bytes and runs nothing', () => {
  const values = ['$(exit 9)', '`exit 9`', "'; exit 9; '", ...fc.sample(anyValue, 500)].filter(
    (value) => !value.includes('\0'),
  );
  const pairs = values.map((value, index) => [`V${index}`, value]);
  const script = `set -e; source "$1"; printf '%s\\0' ${pairs.map(([name]) => `"$${name}"`).join(' ')}`;
  const output = execFileSync('bash', ['-c', script, 'bash', temporaryFile(written(pairs, 'shell'))], {
    encoding: 'utf8',
  });
  expect(output.split('\0').slice(0, -1)).toEqual(values);
});

test.each([
  ['shell', 'with-dash', 'x'],
  ['shell', 'PROMPT_COMMAND', 'x'],
  ['shell', 'BINARY', 'a\0b'],
  ['env', 'BINARY', 'a\0b'],
  ['docker', 'LINES', 'a\nb'],
  ['docker', 'RETURN', 'a\r'],
  ['docker', 'LONG', 'x'.repeat(64 * 1024 - 5)],
  ['systemd', 'with.dot', 'x'],
  ['systemd', 'MARK', '\ufeffx'],
])('%s refuses %s by name', (format, name, value) => {
  expect(() =>
    writeSecretsFile(
      'app',
      [
        ['FINE', 'x'],
        [name, value],
      ],
      format,
    ),
  ).toThrow(`cannot hold ${name}:`);
});

test('a Kubernetes Secret that a plain kubectl apply would refuse says so', () => {
  const warningFor = (size) => writeSecretsFile('app', [['A', 'x'.repeat(size)]], 'k8s').warning;
  expect([warningFor(180_000), warningFor(195_000)]).toEqual([undefined, expect.stringContaining('--server-side')]);
});
