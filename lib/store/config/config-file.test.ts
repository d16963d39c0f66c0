import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { parseConfig, readConfigFile, withField } from './config-file';
import { resolveConfig, withSealedField } from './resolve-config';

const KEY = 'ab'.repeat(32);
const resolve = (file, key = KEY) => resolveConfig(file, { masterKey: async () => key });

test('with no file, the documented defaults apply', async () => {
  expect(await resolve(parseConfig('keyward.json', ''))).toMatchObject({
    port: 8750,
    host: '127.0.0.1',
    ratePerMinute: 600,
    trustedProxies: 0,
    databaseUrl: undefined,
  });
});

test.each([
  ['{\n"prot": 1}', 'line 2: "prot" is not a field. Did you mean "port"?'],
  [
    '{"rateLimit": {\n\n"perMinut": 1}}',
    'line 3: "rateLimit.perMinut" is not a field. Did you mean "rateLimit.perMinute"?',
  ],
  ['{\n"port": "80"}', 'line 2: port must be a whole number'],
  ['{"port": 1,\n"port": 2}', 'line 2: port is set twice'],
  ['{"port": 1\n"host": "a"}', 'line 2: This is not JSON'],
  ['{"publicUrl": "https://example.com/keyward"}', 'line 1: publicUrl must have no path'],
])('an error names the field and the line: %j', (text, message) => {
  expect(() => parseConfig('keyward.json', text)).toThrow(message);
});

test('comments, a byte-order mark and UTF-16 are read, and a write keeps the comments', () => {
  const text = '\ufeff// ours\r\n{\r\n  /* why */ "port": 9000, // here\r\n}\r\n';
  for (const encoding of ['utf8', 'utf16le']) {
    const changed = withField(
      readConfigFile(temporaryFile(Buffer.from(text, encoding)), true),
      'rateLimit.perMinute',
      5,
    );
    expect(changed.fields).toEqual({ port: 9000, 'rateLimit.perMinute': 5 });
    expect(changed.text).toMatch(/\/\/ ours[^]*\/\* why \*\/[^]*\/\/ here/);
  }
});

test('any text that is set is read back', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', minLength: 1 }), (text) => {
      expect(withField(parseConfig('keyward.json', '// note\n{}'), 'oidc.clientId', text).fields['oidc.clientId']).toBe(
        text,
      );
    }),
  );
});

test('an encrypted field opens only with its key, and only as that field', async () => {
  const file = await withSealedField(parseConfig('keyward.json', ''), 'redis.url', 'redis://:hunter2@localhost', KEY);
  expect(file.text).not.toContain('hunter2');
  expect((await resolve(file)).redisUrl).toBe('redis://:hunter2@localhost');
  await expect(resolve(file, 'cd'.repeat(32))).rejects.toThrow('redis.url does not decrypt');
  await expect(resolve(withField(file, 'database.url', file.fields['redis.url']))).rejects.toThrow(
    'database.url does not decrypt',
  );
});

test('file:// is read from the config file’s folder, and from nowhere else', async () => {
  const [folder, outside] = [temporaryFolder(), temporaryFile('redis://outside')];
  const withUrl = (url) => resolve(parseConfig(path.join(folder, 'keyward.json'), JSON.stringify({ redis: { url } })));
  fs.writeFileSync(path.join(folder, 'url'), '\ufeffredis://inside\r\n');
  fs.writeFileSync(path.join(folder, 'empty'), '\n');
  fs.symlinkSync(outside, path.join(folder, 'link'));
  expect((await withUrl('file://url')).redisUrl).toBe('redis://inside');
  for (const name of [path.relative(folder, outside), outside, 'link'])
    await expect(withUrl(`file://${name}`)).rejects.toThrow('outside');
  await expect(withUrl('file://empty')).rejects.toThrow('is empty');
});

test('a bad secret field is refused without being quoted', async () => {
  for (const fields of [{ encryptionKeys: 'v1:hunter2' }, { database: { url: 'oracle://hunter2' } }]) {
    await expect(resolve(parseConfig('keyward.json', JSON.stringify(fields)))).rejects.toThrow(
      /^(?!.*hunter2).*line 1/,
    );
  }
});

test.each([
  ['', {}],
  ['{ "port": 1 }', { port: 1 }],
  ['{ "database": {} }', {}],
  ['{ "database": { "url": "" } }', {}],
  ['{ "database": { "url": "x" } }', {}],
  ['{ "database": { "url": "x", }, }', {}],
  ['{ "database": { "url": "x", // note\n } }', {}],
  ['{ "database": { "url": "x", "timeoutSeconds": 2, } }', { 'database.timeoutSeconds': 2 }],
  ['{ "database": { "timeoutSeconds": 2, "url": "x", } }', { 'database.timeoutSeconds': 2 }],
])('a field can be removed from %j, whether it is set or not', (text, left) => {
  expect(withField(parseConfig('keyward.json', text), 'database.url', undefined).fields).toEqual(left);
});
