import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { laptopOf, writeFiles } from '@/test/support/developer';
import { aimed, node } from '@/test/support/keyward';

const WORDS = ['import', '.', '--project', 'shop'];

async function start() {
  const { server } = await aimed();
  const laptop = await laptopOf(server, { role: 'admin' });
  writeFiles(laptop.home, {
    '.env': 'HOST=value-dev\nDEBUG=value-on',
    '.env.staging': 'HOST=value-staging',
    '.env.production': 'HOST=value-live',
    '.env.local': 'HOST=value-mine',
    '.env.example': 'HOST=value-example',
    '.env.venv/bin/python': '',
    'apps/web/.env.test': 'HOST=value-below',
  });
  fs.symlinkSync('.env.example', path.join(laptop.home, '.env.qa'));
  const clients = async () => (await server.ok('GET', '/clients?search=shop')).items.map(({ name }) => name);
  return { server, laptop, clients };
}

test('a repository moves in with one command, after one plan that has no value in it', { tags: 'quick' }, async () => {
  const { server, laptop, clients } = await start();
  const { output } = await laptop.ok([...WORDS, '--dry-run']);
  expect(output).toBe(`.env → shop-development (a new client)
  2 added: HOST, DEBUG
.env.staging → shop-staging (a new client)
  1 added: HOST
  In .env, and not copied here: DEBUG
.env.production → shop-production (a new client)
  1 added: HOST
  In .env, and not copied here: DEBUG
.env.local → your personal values in shop-development, only with --personal
  1 added: HOST
.env.example is skipped. It is an example, and holds no real values.
.env.qa is skipped. It is a link, or no plain file. Import it by itself.
Dry run: nothing was stored.
`);
  expect(await clients()).toEqual([]);
  expect((await laptop.ok(WORDS)).stdout).toContain('Imported 4 secrets. ');
  expect(await server.secrets('shop-production')).toEqual({ HOST: 'value-live' });
  expect((await laptop.ok(['secrets', 'get', 'shop-development', 'HOST'])).stdout).toBe('value-dev');
  expect(await laptop.run(['import', 'apps', '--project', 'shop'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no .env file'),
  });
});

test('on a terminal it shows the plan, offers .env.local, and waits for a yes', async () => {
  const { laptop, clients } = await start();
  for (const [answer, made] of [
    ['n', 0],
    ['y', 3],
  ]) {
    const command = laptop.onTerminal(WORDS);
    await command.answer(/shop-production[^]*Store HOST as your personal values/, 'y');
    await command.answer(/Import\?/, answer);
    await command.ended;
    expect(await clients()).toHaveLength(made);
  }
  expect((await laptop.ok(['run', 'shop-development', ...node('console.log(process.env.HOST)')])).stdout).toBe(
    'value-mine\n',
  );
});
