// Writes test/fixtures/released/VERSION with the checked-out release: a small store, its backup, and what it offers to programs.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { importSource } from './lib/run-source.mjs';
import { root, run } from './lib/run.mjs';
import { build, install } from './lib/set-up.mjs';
import { keepEveryKind } from './release/every-kind.mjs';
import { commandSurface, helpTexts } from './release/surface.mjs';

const git = (...args) => run('git', args, { stdio: ['ignore', 'pipe', 2] }).trim();
const { version } = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
const target = path.join(root, 'test/fixtures/released', version);
if (git('status', '--porcelain', 'lib', 'prisma') || fs.existsSync(target)) {
  console.error('A release is kept once, from a checkout with no changes in lib/ or prisma/.');
  process.exit(1);
}
await install(build);

const command = path.join(root, 'dist/keyward.js');
const dataDir = fs.mkdtempSync(path.join(os.tmpdir(), 'keyward-release-'));
process.on('exit', () => fs.rmSync(dataDir, { recursive: true, force: true }));
const save = (name, value) => fs.writeFileSync(path.join(target, name), `${JSON.stringify(value, null, 1)}\n`);

async function openApiDocument() {
  const server = spawn(process.execPath, [command, 'start', '--port', '0', '--data-dir', dataDir]);
  try {
    for await (const line of createInterface(server.stdout)) {
      const { listening } = JSON.parse(line);
      if (listening) return await (await fetch(`${listening}/api/v1/openapi.json`)).json();
    }
  } finally {
    server.kill('SIGKILL');
  }
}

function migrationHashes() {
  const folder = path.join(root, 'prisma/migrations');
  const files = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.sql'));
  const hash = (name) =>
    createHash('sha256')
      .update(fs.readFileSync(path.join(folder, name)))
      .digest('hex');
  return Object.fromEntries(files.sort().map((name) => [name, hash(name)]));
}

const { seedRelease, FIELDS } = await importSource('scripts/release/seed-release.ts');
fs.mkdirSync(target, { recursive: true });
save('contents.json', await seedRelease(dataDir));
run(process.execPath, [command, 'backup', path.join(target, 'store.backup'), '--data-dir', dataDir]);
for (const [from, to] of Object.entries({
  'keyward.db': 'store.db',
  '.enckey': 'master.key',
  '.dbkey': 'database.key',
}))
  fs.copyFileSync(path.join(dataDir, from), path.join(target, to));
await keepEveryKind(command, target);
save('openapi.json', await openApiDocument());
save('surface.json', {
  commands: commandSurface(await helpTexts(command)),
  configFields: Object.keys(FIELDS),
  migrations: migrationHashes(),
});
