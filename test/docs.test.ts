// @module-tag quick
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { FIELDS } from '@/lib/store/config/config';
import { Keyward } from '@/test/support/keyward';
import { blocksOf, paste } from '@/test/support/manual';

const read = (page) => fs.readFileSync(page, 'utf8');
const PAGES = [
  'README.md',
  'CHANGELOG.md',
  'SECURITY.md',
  ...fs.readdirSync('docs').map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

test('the commands of the getting-started page work', async () => {
  const keyward = new Keyward();
  const server = await keyward.start();
  keyward.env.KEYWARD_URL = server.url;

  const commands = Object.values(blocksOf('docs/getting-started.md')).flat().join('');
  const { status, stdout, output } = await paste(keyward, commands, { input: server.adminKey }).ended;

  expect(status, output).toBe(0);
  expect(stdout.split('\n')).toContain('hello, world');
  expect((await server.ok('GET', '/keyring')).current).toBe(2);
});

test('every route and config field is in its reference page', async () => {
  const server = await new Keyward().start();
  const routes = Object.entries((await server.ok('GET', '/openapi.json')).paths).flatMap(([route, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${route}`),
  );
  const missing = (names, page) => names.filter((name) => !read(page).includes(`\`${name}\``));
  expect(routes).toContain('GET /verify');
  expect([...missing(routes, 'docs/api.md'), ...missing(Object.keys(FIELDS), 'docs/configuration.md')]).toEqual([]);
});

test.each(PAGES)('every link in %s leads somewhere', (page) => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(([, name, anchor]) => {
    const file = name ? path.join(path.dirname(page), name) : page;
    return !fs.existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the README lists every page of the manual', () => {
  expect(PAGES.slice(1).filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});

test.each(['doors', 'operations', 'store', 'pure'])('the architecture page names the folders of lib/%s', (layer) => {
  const row = read('docs/architecture.md').split(`| \`lib/${layer}/\` |`)[1].split('\n')[0];
  const folders = fs.readdirSync(`lib/${layer}`, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(row.match(/[a-z]+(?=\/`)/g).sort()).toEqual(folders.map(({ name }) => name));
});

test('each test that the page on private parts names exists', () => {
  const named = [...read('docs/private-parts.md').matchAll(/`([\w/.-]+\.(?:test|spec)\.ts)`: "([^"]+)"/g)];
  expect(named.length).toBeGreaterThan(10);
  for (const [, file, words] of named) expect(read(file), file).toContain(words);
});

test('every kubectl apply in the manual is server-side, which large Secrets need', () => {
  const commands = PAGES.flatMap((page) => read(page).match(/\| kubectl apply.*/g) ?? []);
  expect(commands).toEqual(['| kubectl apply --server-side -f -']);
});
