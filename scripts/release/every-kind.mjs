// A second sample of a release, with a row of each integration. It uses only the command and the API, so the build of
// any release that has those routes can write it. Nothing in it makes a server call the addresses that it names.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { run } from '../lib/run.mjs';

const read = { level: 'read', project: 'shop' };
const WRITES = [
  ['POST /clients', { name: 'shared' }],
  ['POST /clients', { name: 'shop', project: 'shop', environment: 'production' }],
  ['POST /clients/shared/changes', { set: { MODEL_KEY: 'sample-credential', HOST: 'db' } }],
  ['PATCH /clients/shop', { includes: ['shared'] }],
  ['PUT /clients/shop/secrets/URL', { value: 'postgresql://${HOST}/shop', template: true }],
  ['PUT /clients/shared/secrets/HOST/due', { everyDays: 3650 }],
  ['POST /groups', { name: 'developers' }],
  [
    'POST /users',
    { email: 'member@example.com', name: 'Member', role: 'member', groups: ['developers'], grants: [read] },
  ],
  [
    'POST /trusts',
    {
      name: 'deploy',
      issuer: 'https://issuer.example',
      audience: 'keyward',
      claims: { sub: 'deploy' },
      grants: [read],
    },
  ],
  [
    'POST /upstreams',
    { name: 'model', preset: 'openai', baseUrl: 'https://model.example', client: 'shop', secret: 'MODEL_KEY' },
  ],
  [
    'POST /webhooks',
    { url: 'https://receiver.example/in', actions: ['masterkey.confirm'], headers: { 'X-Token': 'sample' } },
  ],
  [
    'POST /clients/shop/sources',
    {
      name: 'db',
      adminUrl: 'postgresql://admin:sample@127.0.0.1:9/shop',
      users: ['shop_a', 'shop_b'],
      usernameSecret: 'DB_USER',
      passwordSecret: 'DB_PASSWORD',
    },
  ],
];
const LISTS = [
  'groups',
  'users',
  'grants',
  'trusts',
  'upstreams',
  'webhooks',
  'clients/shop/sources',
  'clients/shop/secrets',
  'clients/shop/changes',
  'clients/shared/secrets/HOST/holders',
];

async function fill(url, admin) {
  async function call(route, body, key = admin) {
    const [method, rest] = route.split(' ');
    const response = await fetch(`${url}/api/v1${rest}`, {
      method,
      headers: { authorization: `Bearer ${key}` },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${route}: ${await response.text()}`);
    return response.json();
  }
  for (const [route, body] of WRITES) await call(route, body);
  const { key } = await call('POST /keys', {
    label: 'Agent',
    tier: 'client',
    client: 'shop',
    upstreams: ['model'],
    monthlyTokens: 1000,
  });
  const fetched = await call('GET /clients/shop/export', undefined, key);
  const lists = {};
  for (const list of LISTS) lists[list] = (await call(`GET /${list}`)).items;
  return { admin, key, fetched, lists };
}

/** Writes every-kind.backup under the master key in `target`, and every-kind.json with what the release answered. */
export async function keepEveryKind(command, target) {
  const dataDir = fs.mkdtempSync(path.join(os.tmpdir(), 'keyward-release-'));
  fs.writeFileSync(path.join(dataDir, '.enckey'), fs.readFileSync(path.join(target, 'master.key')), { mode: 0o600 });
  const server = spawn(process.execPath, [command, 'start', '--port', '0', '--data-dir', dataDir]);
  try {
    let url;
    for await (const line of createInterface(server.stdout)) if ((url = JSON.parse(line).listening)) break;
    const answers = await fill(url, fs.readFileSync(path.join(dataDir, 'admin.key.txt'), 'utf8').trim());
    fs.writeFileSync(path.join(target, 'every-kind.json'), `${JSON.stringify(answers, null, 1)}\n`);
    run(process.execPath, [command, 'backup', path.join(target, 'every-kind.backup'), '--data-dir', dataDir]);
  } finally {
    if (server.kill('SIGKILL')) await once(server, 'exit');
    fs.rmSync(dataDir, { recursive: true, force: true });
  }
}
