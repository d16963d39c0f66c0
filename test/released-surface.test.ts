import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FIELDS } from '@/lib/store/config/config';
import { apiSurface, commandSurface, helpTexts } from '@/scripts/release/surface.mjs';
import { COMMAND, Keyward } from '@/test/support/keyward';
import { releases } from '@/test/support/released';

const gone = (before, now) => before.filter((line) => !now.includes(line));

let helps;
const everyHelp = () => (helps ??= helpTexts(COMMAND));

test('every command has help with an example', async () => {
  const texts = await everyHelp();
  for (const [name, help] of texts) expect(help).toContain(`Example:\n  ${name}`);
  const some = ['start', 'admin recover', 'config add-key', 'secrets import', 'keyring destroy'];
  expect(texts.map(([name]) => name)).toEqual(expect.arrayContaining(some.map((words) => `keyward ${words}`)));
});

describe.each(releases)('of $version', ({ json }) => {
  const { commands, configFields, migrations } = json('surface.json');

  test('no route, parameter or field is gone', async () => {
    const server = await new Keyward().start();
    expect(gone(apiSurface(json('openapi.json')), apiSurface(await server.ok('GET', '/openapi.json')))).toEqual([]);
    const outsideTheDocument = ['/healthz', '/readyz', '/metrics', '/v1/auth/token/lookup-self'];
    const headers = { authorization: `Bearer ${server.adminKey}` };
    for (const route of outsideTheDocument)
      expect([route, (await fetch(server.url + route, { headers })).status]).toEqual([route, 200]);
  });

  test('no command, flag or config field is gone', async () => {
    expect(commands).toContain('keyward rotate-key --dry-run');
    expect(gone(commands, commandSurface(await everyHelp()))).toEqual([]);
    expect(gone(configFields, Object.keys(FIELDS))).toEqual([]);
  });

  test('no migration has been edited', () => {
    const hash = (name) =>
      createHash('sha256')
        .update(fs.readFileSync(`prisma/migrations/${name}`))
        .digest('hex');
    expect(Object.fromEntries(Object.keys(migrations).map((name) => [name, hash(name)]))).toEqual(migrations);
  });
});

test('a field that goes, and one that a request must now give, each count as gone', () => {
  const [before, after] = [1, 2].map(() => releases[0].json('openapi.json'));
  const { requestBody, responses } = after.paths['/clients/{client}/secrets/{name}'].put;
  delete responses[200].content['application/json'].schema.properties.version;
  requestBody.content['application/json'].schema.required.push('expectedVersion');
  expect(gone(apiSurface(before), apiSurface(after))).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/gives 200 application\/json\.version$/),
      expect.stringMatching(/takes application\/json\.expectedVersion is optional$/),
    ]),
  );
});
