import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isEnvFile, roleOf } from './env-files';
import { namesInExample } from './expected-names';

test.each([
  ['.env', undefined, false],
  ['.env.txt', undefined, false],
  ['shop.env', undefined, false],
  ['.ENV.Production', 'production', false],
  ['.env-staging', 'staging', false],
  ['.env_test', 'test', false],
  ['staging.env', 'staging', false],
  ['shop-prod.env', 'prod', false],
  ['shopping.env', 'shopping', false],
  ['env.production', 'production', false],
  ['.env.prod.eu', 'prod-eu', false],
  ['.env.prod-in', 'prod-in', false],
  ['.env.production.yaml', 'production', false],
  ['prd.json', 'prd', false],
  ['dev.env.json', 'dev', false],
  ['.env.local', undefined, true],
  ['local.env', undefined, true],
  ['.env.test.local', 'test', true],
])('%s is for %s, and local: %s', (file, environment, local) => {
  expect(roleOf(file, 'shop')).toEqual({ environment, local });
});

test('an example is never taken for values, wherever the word stands and in any letter case', () => {
  const example = fc.mixedCase(fc.constantFrom('example', 'sample', 'template', 'dist', 'defaults', 'tpl', 'schema'));
  const others = fc.subarray(['production', 'local', 'txt']);
  fc.assert(
    fc.property(example, others, fc.nat(), fc.constantFrom('.', '-', '_'), (word, words, at, sign) => {
      const all = ['.env', ...words];
      expect(roleOf(all.toSpliced(at % (all.length + 1), 0, word).join(sign), 'shop').skipped).toMatch(/an example/);
    }),
  );
});

test.each([
  '.env.bak',
  '.env.production.old',
  '.env~',
  '.env copy',
  '.env (1)',
  '.env 2',
  '.env.swp',
  '.env.vault',
  '.env.keys',
  '.env.in',
  '.env.d.ts',
  'package.json',
  '.env.é',
])('%s is skipped', (file) => expect(roleOf(file, 'shop')).toHaveProperty('skipped'));

test('a folder’s other files are not looked at', () => {
  expect(['.envrc', 'env.ts', 'env.json', 'next-env.d.ts', 'environment.yml', 'env', 'venv'].filter(isEnvFile)).toEqual(
    [],
  );
});

test('an example gives its names as people write them, and nothing from within a value', () => {
  const text =
    '# Shop\r\nA=\r\nexport B=<your key here>\r\nC\r\nD: x\r\n# E=\r\nF="one\r\nG=two"\r\n\r\nH = # later\r\nA=[keyward:A]';
  expect(namesInExample(text, 'file')).toEqual(['A', 'B', 'C', 'D', 'F', 'H']);
  expect(() => namesInExample('A=\nnot a name', 'file')).toThrow(/^file: Cannot read line 2: .*quotes\.$/);
  expect(() => namesInExample('# nothing', 'file')).toThrow(/no names/);
});
