import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { DashboardUser } from '@/test/support/dashboard';
import { laptopOf, writeFiles } from '@/test/support/developer';
import { aimed, node } from '@/test/support/keyward';
import { blocksOf, paste } from '@/test/support/manual';
import { newReceiver } from '@/test/support/receiver';

const idIn = ({ stdout }) => /Proposed as (\w+)/.exec(stdout)[1];

test('a developer who sees only names proposes, chat is told, and an admin approves', { tags: 'quick' }, async () => {
  const { keyward, server } = await aimed({ A: 'one' });
  const receiver = await newReceiver();
  await server.ok('POST', '/webhooks', { url: receiver.url, actions: ['proposal.*'], format: 'slack' });
  const laptop = await laptopOf(server, { level: 'list' });
  const id = idIn(
    await laptop.ok(['secrets', 'set', 'A', '--propose', '--note', 'Please'], { input: 'the-new-value\n' }),
  );
  expect((await laptop.ok(['proposals', 'show', id])).stdout).toMatch(
    /from Dev.*\nNote: Please\n1 changed: A\n[^]*takes write access/,
  );
  expect((await keyward.ok(['proposals', 'list', '--state', 'open'])).stdout).toMatch(
    new RegExp(`${id} +app +open .* ~A`),
  );
  expect((await keyward.ok(['proposals', 'reveal', id, 'A'])).stdout).toBe('the-new-value');
  expect((await keyward.ok(['proposals', 'approve', id])).stdout).toContain('keyward changes undo app 3');
  expect(await server.secrets()).toEqual({ A: 'the-new-value' });
  await expect
    .poll(() => JSON.stringify(receiver.taken))
    .toMatch(/Dev \(personal key\) proposed a change to app \(A\)[^]*approved a change to app \(proposed by Dev/);
  expect(JSON.stringify([receiver.taken, server.output])).not.toContain('the-new-value');
});

test('on a protected client each command that changes secrets is refused, proposes and overrides', async () => {
  const { keyward, server } = await aimed({ A: 'the first value', B: 'two' });
  await server.fill({ C: 'three' }, 'other');
  await server.ok('PUT', '/clients/app/secrets/EARLIER', { value: 'x' });
  await server.ok('PUT', '/clients/app/secrets/LATER', { value: 'x' });
  const protecting = await keyward.ok([
    'clients',
    'set',
    'app',
    '--protected',
    '--project',
    'shop',
    '--environment',
    'prod',
  ]);
  expect(protecting).toMatchObject({
    stdout: expect.stringContaining('It is protected'),
    stderr: expect.stringContaining('nobody'),
  });
  writeFiles(keyward.home, { 'repo/.env.prod': 'FOLDER=x', 'one.env': 'FILE=x' });
  const commands = [
    ['secrets', 'set', 'app', 'SET'],
    ['secrets', 'delete', 'app', 'B'],
    ['secrets', 'import', 'app', 'one.env'],
    ['secrets', 'copy', 'other', 'app'],
    ['changes', 'undo', 'app', '3'],
    ['import', 'repo', '--project', 'shop'],
    ['replacements', 'start', 'app', 'A'],
  ];
  const [before, input] = [await server.secrets(), 'piped in'];
  for (const words of commands) {
    expect(await keyward.run(words, { input }), words.join(' ')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/is protected[^]*--propose/),
    });
    expect((await keyward.ok([...words, '--propose'], { input })).stdout, words.join(' ')).toMatch(
      /Proposed as|waits for approval/,
    );
  }
  for (const method of ['POST', 'PATCH']) {
    const viaVault = { method, headers: { 'x-vault-token': server.adminKey }, body: '{"data":{"A":"x"}}' };
    expect((await fetch(`${server.url}/v1/secret/data/app`, viaVault)).status).toBe(409);
  }
  expect(await server.secrets()).toEqual(before);
  const { items } = await server.ok('GET', '/proposals');
  expect(items).toHaveLength(commands.length);
  expect((await keyward.run(['proposals', 'approve', items[0].id])).stderr).toContain('Someone else must');
  for (const [at, verb] of ['withdraw', 'reject'].entries())
    expect((await keyward.ok(['proposals', verb, items[at].id, '--note', 'No'])).stdout).toContain('erased');

  for (const words of commands) await keyward.ok([...words, '--override', 'The site is down'], { input });
  expect(await server.secrets()).toEqual({ A: input, C: 'three', FILE: 'x', FOLDER: 'x', LATER: 'x', SET: input });
  expect((await keyward.ok(['overrides', 'list'])).stdout.match(/The site is down/g)).toHaveLength(commands.length);
  await keyward.ok(['clients', 'set', 'app', '--no-protected']);
  await keyward.ok(['secrets', 'delete', 'app', 'SET']);
});

test('a laptop reads a protected client only after login --protected, and keeps no copy of it', async () => {
  const { server } = await aimed({ A: 'one' });
  const laptop = await laptopOf(server, { project: { fallback: true } });
  const run = (...flags) => laptop.run(['run', ...flags, ...node('console.log(process.env.A)')]);
  const copies = () =>
    fs.readdirSync(path.join(laptop.home, '.cache'), { recursive: true }).filter((name) => name.endsWith('.copy'));
  await run();
  expect(copies()).toHaveLength(1);
  await server.ok('PATCH', '/clients/app', { protected: true });
  expect(await run()).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('login --browser --protected'),
  });
  expect((await fetch(`${server.url}/v1/secret/data/app`, { headers: { 'x-vault-token': laptop.key } })).status).toBe(
    403,
  );

  for (const words of [['scan'], ['secrets', 'find']])
    expect((await laptop.ok(words, { input: 'text' })).stderr).toContain('Protected clients were not searched');

  const login = laptop.spawn(['login', '--browser', '--protected']);
  const [code] = await login.waitFor(/[A-Z]{4}-[A-Z]{4}/);
  const person = new DashboardUser(server.url);
  await person.call('signInByPassword', { email: 'dev@example.com', password: 'a long enough password' });
  expect((await person.call('describeLoginAction', { code })).data.protected).toBe(true);
  await person.call('answerLoginAction', { code, approved: true });
  await login.ended;
  expect((await laptop.ok(['whoami'])).stdout).toContain('reads protected clients until');
  expect(await run()).toMatchObject({ status: 0, stdout: 'one\n' });
  expect(copies()).toEqual([]);
});

test('a request prints its link alone, and the access review prints a table', async () => {
  const { keyward, server } = await aimed({ A: 'one' });
  const { stdout } = await keyward.ok(['secrets', 'request', 'app', 'A', 'B,C', '--note', 'Please']);
  const [page, token] = stdout.trim().split('#');
  expect(page).toBe(`${server.url}/request`);
  const partner = new DashboardUser(server.url);
  expect((await partner.call('openRequestLink', { token })).data).toEqual({ names: ['A', 'B', 'C'], note: 'Please' });
  const [, id] = /^(\w+) +app .* A, B, C$/m.exec((await keyward.ok(['requests', 'list'])).stdout);
  await keyward.ok(['requests', 'delete', id]);
  expect(await partner.call('openRequestLink', { token })).toMatchObject({ ok: false });
  expect(server.output).not.toContain(token);

  expect((await keyward.ok(['access', 'export'])).stdout).toMatch(
    /^client,.*lastAccessAt\r\n"app",.*"tier:admin",.*Z"\r\n$/,
  );
  expect(JSON.parse((await keyward.ok(['access', 'export', '--format', 'json'])).stdout).items).toHaveLength(1);
});

test('the commands of the manual work', async () => {
  const { keyward, server } = await aimed();
  await server.fill({ A: 'one' }, 'billing-prod');
  const blocks = ['protected-clients', 'proposals'].flatMap((page) =>
    Object.values(blocksOf(`docs/${page}.md`)).flat(),
  );
  const { status, output } = await paste(keyward, blocks.join('')).ended;
  expect(status, output).toBe(0);
  expect(output).toMatch(/It is protected[^]*billing-prod +open[^]*\/request#/);
});
