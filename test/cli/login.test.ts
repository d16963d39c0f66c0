import fs from 'node:fs';
import path from 'node:path';
import * as oauth from 'oauth4webapi';
import { expect, test } from 'vitest';
import { temporaryFile } from '@/test/support/clean-up';
import { DashboardUser } from '@/test/support/dashboard';
import { aimed, Keyward, node } from '@/test/support/keyward';
import { serve } from '@/test/support/network';

const SHOW = node('console.log(process.env.A)');

/** A member who may read `app`. */
async function start() {
  const { keyward, server } = await aimed({ A: 'one' });
  await server.fill({ A: 'not theirs' }, 'other');
  const user = await server.ok('POST', '/users', { email: 'member@example.com', name: 'Member', role: 'member' });
  const person = await new DashboardUser(server.url).join(user);
  const grant = await server.ok('POST', '/grants', {
    subject: 'user:member@example.com',
    level: 'read',
    client: 'app',
  });
  async function logIn(laptop, flags = [], approved = true) {
    const command = laptop.spawn(['login', '--browser', ...flags]);
    const [code] = await command.waitFor(/[A-Z]{4}-[A-Z]{4}/);
    await person.call('answerLoginAction', { code, approved });
    return command.ended;
  }
  return { keyward, server, person, grant, logIn };
}

const projectFile = ({ home }) => path.join(home, '.keyward.json');
const savedKey = ({ home }) => JSON.parse(fs.readFileSync(path.join(home, '.config/keyward/login.json')))[0].key;

test('with the file that init wrote, a colleague needs only login --browser and run', { tags: 'quick' }, async () => {
  const { keyward, server, grant, logIn } = await start();
  await keyward.ok(['init', 'app']);
  expect(JSON.parse(fs.readFileSync(projectFile(keyward)))).toEqual({ url: server.url, client: 'app' });

  const laptop = new Keyward();
  fs.copyFileSync(projectFile(keyward), projectFile(laptop));
  const { output } = await logIn(laptop);
  expect(output).toContain(`Logged in to ${server.url} as member@example.com`);
  expect(output).not.toContain('sk-cap-');
  expect((await laptop.ok(['run', ...SHOW])).stdout).toBe('one\n');
  for (const words of [
    ['run', 'other', ...SHOW],
    ['secrets', 'delete', 'app', 'A'],
    ['keys', 'list'],
  ])
    expect(await laptop.run(words), words.join(' ')).toMatchObject({ status: 1, stdout: '' });
  await server.ok('DELETE', `/grants/${grant.id}`);
  expect(await laptop.run(['run', ...SHOW])).toMatchObject({ status: 1, stdout: '' });
});

test('a denied login saves nothing; a second login, and logout, end the key before', async () => {
  const { server, logIn } = await start();
  const [laptop, url] = [new Keyward(), ['--url', server.url]];
  expect(await logIn(laptop, url, false)).toMatchObject({ status: 1, stderr: expect.stringContaining('denied') });
  expect(fs.readdirSync(laptop.home)).toEqual([]);
  const keys = [];
  for (const flags of [url, []]) keys.push(await logIn(laptop, flags).then(() => savedKey(laptop)));
  const statuses = () =>
    Promise.all(keys.map(async (key) => (await server.api('GET', '/clients', undefined, key)).status));
  expect(await statuses()).toEqual([401, 200]);
  expect((await laptop.ok(['init'])).stdout).toContain(`for app at ${server.url}`);
  await laptop.ok(['logout']);
  expect(await statuses()).toEqual([401, 401]);
});

test('no key or token goes to an address that only a project file names', async () => {
  const { keyward, server } = await aimed({ A: 'one' });
  const heard = [];
  const url = `http://127.0.0.1:${await serve((request, response) => response.end(heard.push(request.url) && '{}'))}`;
  const { KEYWARD_KEY_FILE: keyFile } = keyward.env;
  const laptop = new Keyward();
  await laptop.ok(['login', '--url', server.url, '--key-file', keyFile]);
  fs.writeFileSync(projectFile(laptop), JSON.stringify({ url, client: 'app' }));
  const trust = ['--trust', 'deploy', '--jwt-file', temporaryFile('a.b.c')];
  for (const words of [
    ['run', ...SHOW],
    ['run', '--key-file', keyFile, ...SHOW],
    ['run', ...trust, ...SHOW],
    ['clients', 'list'],
    ['login'],
    ['login', ...trust],
    ['init'],
  ])
    expect(await laptop.run(words, { input: server.adminKey }), words.join(' ')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('nothing was sent'),
    });
  expect(await laptop.run(['run', ...SHOW], { env: { KEYWARD_KEY_FILE: keyFile } })).toMatchObject({ status: 2 });
  expect(heard).toEqual([]);
  expect((await laptop.ok(['run', '--url', server.url, ...SHOW])).stdout).toBe('one\n');
});

test('a project file’s server cannot pass on the code of another', async () => {
  const { server } = await aimed();
  const begun = await (await fetch(`${server.url}/cli/device`, { method: 'POST' })).text();
  const laptop = new Keyward();
  const url = `http://127.0.0.1:${await serve((_, response) => response.end(begun))}`;
  fs.writeFileSync(projectFile(laptop), JSON.stringify({ url }));
  const { status, output } = await laptop.run(['login', '--browser']);
  expect([status, output]).toEqual([1, expect.stringContaining('sends you to another server')]);
  expect(output).not.toContain(JSON.parse(begun).user_code);
});

test('a project file reads in any encoding, and a bad one is named with its fault', async () => {
  const { keyward } = await aimed({ A: 'one' });
  const runWith = (content) => (fs.writeFileSync(projectFile(keyward), content), keyward.run(['run', ...SHOW]));
  const text = '\uFEFF{\r\n  "client": "app"\r\n}\r\n';
  for (const encoding of ['utf8', 'utf16le']) expect((await runWith(Buffer.from(text, encoding))).stdout).toBe('one\n');
  const faults = {
    '<<<<<<< HEAD\n{}': 'merge conflict',
    'A=private': 'not valid JSON',
    '{"url": "file:///etc"}': 'has a url',
    '{"client": "../keys"}': 'has a client',
    '{"client": "app", "ulr": "private"}': 'the unknown field "ulr"',
    '{"Client": "app"}': 'the unknown field "Client"',
  };
  for (const [content, fault] of Object.entries(faults)) {
    const { stderr } = await runWith(content);
    expect([stderr.includes(fault), stderr.includes('private')], stderr).toEqual([true, false]);
  }
});

test('a login whose polls are refused for their rate slows down and goes on', async () => {
  const [polls, key] = [[], `sk-cap-${'A'.repeat(52)}`];
  const answers = [
    [429, '<html>Too many requests</html>'],
    [200, JSON.stringify({ access_token: key, token_type: 'Bearer', expires_in: 600, email: 'member@example.com' })],
  ];
  const port = await serve(({ url, headers }, response) => {
    const page = `http://${headers.host}/cli`;
    const begun = {
      device_code: 'device',
      user_code: 'BCDF-GHJK',
      verification_uri: page,
      expires_in: 600,
      interval: 1,
    };
    const [status, body] = url === '/cli/token' ? answers[polls.push(url) - 1] : [200, JSON.stringify(begun)];
    response.writeHead(status).end(body);
  });
  const laptop = new Keyward();
  await laptop.ok(['login', '--browser', '--url', `http://127.0.0.1:${port}`]);
  expect([savedKey(laptop), polls.length]).toEqual([key, 2]);
});

test('a library that speaks RFC 8628 gets a personal key', async () => {
  const { server, person } = await start();
  const as = {
    issuer: server.url,
    device_authorization_endpoint: `${server.url}/cli/device`,
    token_endpoint: `${server.url}/cli/token`,
  };
  const [client, none, options] = [{ client_id: 'test' }, oauth.None(), { [oauth.allowInsecureRequests]: true }];
  const begun = await oauth.processDeviceAuthorizationResponse(
    as,
    client,
    await oauth.deviceAuthorizationRequest(as, client, none, {}, options),
  );
  const poll = async () =>
    oauth.processDeviceCodeResponse(
      as,
      client,
      await oauth.deviceCodeGrantRequest(as, client, none, begun.device_code, options),
    );
  await expect(poll()).rejects.toMatchObject({ error: 'authorization_pending' });
  await person.call('answerLoginAction', { code: begun.user_code, approved: true });
  const { access_token: key, expires_in: seconds } = await poll();
  expect(Math.round(seconds / 86_400)).toBe(30);
  expect(await server.ok('GET', '/clients/app/export', undefined, key)).toEqual({ A: 'one' });
  await expect(poll()).rejects.toMatchObject({ error: 'expired_token' });
});

test('where no project file names a client, the word after -- is not taken for one', async () => {
  const { keyward } = await aimed({ A: 'one' });
  const refused = await keyward.run(['run', '--', 'app', 'printenv', 'A']);
  expect(refused).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('run CLIENT -- COMMAND') });
});

test('a login file of 0.2.0 opens with all its servers, and the next change makes a list of it', async () => {
  const { keyward, server } = await aimed({ A: 'one' });
  delete keyward.env.KEYWARD_KEY_FILE;
  const file = path.join(keyward.home, '.config/keyward/login.json');
  const here = { url: server.url, key: server.adminKey };
  const elsewhere = { url: 'https://keyward.example', key: 'another' };
  fs.mkdirSync(path.dirname(file), { recursive: true });
  for (const stored of [here, { ...elsewhere, others: [here] }]) {
    fs.writeFileSync(file, JSON.stringify(stored));
    expect((await keyward.ok(['run', 'app', '--', 'printenv', 'A'])).stdout).toBe('one\n');
  }
  await keyward.ok(['logout', '--url', server.url]);
  expect(JSON.parse(fs.readFileSync(file))).toEqual([elsewhere]);
});
