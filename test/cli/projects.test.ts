import { expect, test } from 'vitest';
import { EXPORT_FORMATS } from '@/lib/pure/schemas/limits';
import { aimed } from '@/test/support/keyward';
import { blocksOf, paste } from '@/test/support/manual';

const URL_TEXT = 'postgresql://billing:p%40ss%2Fword@db/billing';

test('the commands of the pages on projects, includes, templates and changes work', { tags: 'quick' }, async () => {
  const { keyward, server } = await aimed();
  const pages = ['projects', 'includes', 'templates', 'changes'].map((page) => blocksOf(`docs/${page}.md`));
  const { status, output } = await paste(keyward, pages.flatMap(Object.values).flat().join('')).ended;

  expect(status, output).toBe(0);
  expect(output).toMatch(/^CURRENCY +only in billing-dev$/m);
  expect(output).toMatch(/import +\+DEBUG, ~DB_USER$/m);
  expect(output).toContain('1 changed: DB_USER\n1 deleted: DEBUG\nDry run');
  expect(await server.secrets('billing-prod')).toEqual({
    ...{ CURRENCY: 'EUR', SMTP_PASSWORD: 'made-up' },
    ...{ DB_USER: 'billing', DB_PASS: 'p@ss/word', DATABASE_URL: URL_TEXT },
  });
});

test('one secret, every export, run and the Vault API give what a client of plain values gives', async () => {
  const { keyward, server } = await aimed({ DB_USER: 'billing', TEXT: '${DB_USER}' });
  await server.fill({ DB_PASS: 'p@ss/word', DB_USER: 'overridden' }, 'shared');
  await server.ok('PATCH', '/clients/app', { includes: ['shared'] });
  const value = 'postgresql://${DB_USER}:${DB_PASS|url}@db/billing';
  await server.ok('PUT', '/clients/shared/secrets/URL', { value, template: true });
  await server.ok('PUT', '/clients/app/secrets/AGAIN', { value: '${TEXT}$${X}', template: true });
  const values = {
    AGAIN: '${DB_USER}${X}',
    DB_PASS: 'p@ss/word',
    DB_USER: 'billing',
    TEXT: '${DB_USER}',
    URL: URL_TEXT,
  };
  await server.fill(values, 'twin');

  for (const format of EXPORT_FORMATS) {
    const file = async (client) => (await server.api('GET', `/clients/${client}/export?format=${format}`)).text;
    expect(await file('app')).toBe((await file('twin')).replace('name: twin', 'name: app').replace('"twin"', '"app"'));
  }
  const { key } = await server.issue({ client: 'app' });
  keyward.aimAt(server, key);
  const vault = await fetch(`${server.url}/v1/secret/data/app`, { headers: { 'x-vault-token': key } });
  expect((await vault.json()).data.data).toEqual(values);
  const run = await keyward.ok(['run', 'app', '--', process.execPath, '-p', 'JSON.stringify(process.env)']);
  expect(JSON.parse(run.stdout)).toMatchObject(values);
  for (const name of ['AGAIN', 'URL'])
    expect((await keyward.ok(['secrets', 'get', 'app', name])).stdout).toBe(values[name]);
  expect((await keyward.ok(['secrets', 'get', 'app', 'URL', '--raw'])).stdout).toBe(value);
  expect((await keyward.ok(['secrets', 'list', 'app'])).stdout).toMatch(/^URL .*\[template, from shared\]$/m);
});

test('an import names the templates that it could make, diff prints no value, and an empty list ends the includes', async () => {
  const { keyward, server } = await aimed({ HOST: 'hunter2' });
  await server.fill({ HOST: 'hunter3' }, 'other');
  const importing = (...flags) => keyward.ok(['secrets', 'import', 'app', '-', ...flags], { input: 'A=1\nB=${A}\n' });
  expect((await importing()).output).toMatch(/With --templates.*: B\./);
  expect((await importing('--templates')).stdout).toContain('As templates: B');
  expect((await server.secrets()).B).toBe('1');

  const { output } = await keyward.ok(['secrets', 'diff', 'app', 'other']);
  expect(output).toMatch(/^HOST +different$/m);
  expect(output).not.toContain('hunter');
  expect((await keyward.run(['secrets', 'copy', 'other', 'app', 'HOST'])).status).toBe(1);
  const includes = async (list) =>
    JSON.parse((await keyward.ok(['clients', 'set', 'app', '--includes', list, '--json'])).stdout).includes;
  expect([await includes('Other'), await includes('')]).toEqual([['other'], []]);
});
