import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { openEncPlaintext, sealEncValue } from '@/lib/pure/crypto/enc-value';
import { openDatabase } from '@/lib/store/db/open-database';
import { measureFetches } from './fetch';
import { measureGateway } from './gateway';
import { measureGrid } from './grid';
import { measureGrowth } from './growth';
import { measureLargeWork } from './large';
import { heading, report, timed } from './report';
import { measureRotation } from './rotation';
import { measureRun } from './run';
import { KEYS_IN_USE, newValue, seed, type Seeded } from './seed';
import { startEmptyHandler, startKeyward, startPeer } from './servers';
import { measureMemberPages } from './team';
import { measureSignatures, measureThroughput } from './throughput';
import { measureBackup, measureWebhooks } from './unattended';

const SIZE = 100_000;
const MOST_MEMORY = 400;

const { values: options } = parseArgs({
  options: {
    quick: { type: 'boolean' },
    access: { type: 'boolean' },
    gateway: { type: 'boolean' },
    fetch: { type: 'boolean' },
    unattended: { type: 'boolean' },
    run: { type: 'boolean' },
    projects: { type: 'boolean' },
    postgresql: { type: 'string' },
    baseline: { type: 'string', default: '' },
    unsigned: { type: 'string' },
  },
});
for (const name of Object.keys(process.env)) if (name.startsWith('KEYWARD_')) Reflect.deleteProperty(process.env, name);
// Beside the project, because the system's temporary folder may be in memory, where a sync costs nothing.
const folder = fs.mkdtempSync(path.resolve('node_modules/.cache/keyward/stores-'));
process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true })).on('SIGINT', () => process.exit(130));

/** The targets are set for SQLite, and the peer runs on it. Returns the server's peak of memory. */
async function measureSpeed(seeded: Seeded, onSqlite: boolean): Promise<number> {
  const [keyward, empty] = [await startKeyward(seeded), await startEmptyHandler(folder)];
  const peer = onSqlite ? await startPeer(folder, KEYS_IN_USE, SIZE) : undefined;
  await measureThroughput(keyward, empty, peer);
  await Promise.all([empty.stop(), peer?.stop()]);
  await measureRotation(keyward, onSqlite);
  const memory = keyward.peakMemory();
  await keyward.stop();
  return memory;
}

async function measureEncValue(): Promise<void> {
  const factors = { passphrase: newValue(), sshKey: randomBytes(400) };
  const values = Array.from({ length: 1000 }, () => sealEncValue(factors, newValue()));
  report(
    'Opening an `enc://` value, against its limit',
    'ms',
    await timed(() => values.map((value) => openEncPlaintext(factors, value))),
    2,
    { most: 1 },
  );
}

async function inNewDatabase(url: string, work: (url: string) => Promise<void>): Promise<void> {
  const name = `keyward_bench_${randomBytes(4).toString('hex')}`;
  const server = await openDatabase({ url }, { patient: true });
  await server.sql.run(`CREATE DATABASE ${name}`);
  try {
    await work(Object.assign(new URL(url), { pathname: name }).href);
  } finally {
    await server.sql.run(`DROP DATABASE ${name} WITH (FORCE)`).finally(() => server.close());
  }
}

async function measurePostgresql(url: string): Promise<void> {
  const seeded = await seed(path.join(folder, 'postgresql'), SIZE, url);
  heading('PostgreSQL, 100,000 keys and secrets');
  report('Peak memory, against its limit', 'MB', await measureSpeed(seeded, false), MOST_MEMORY);
}

async function measureFetching(postgresql: string | undefined): Promise<void> {
  heading('Fetching on SQLite, over 1,000 keys and clients');
  await measureFetches(folder, options.baseline);
  await measureLargeWork(path.join(folder, 'large-work'));
  if (!postgresql) return;
  heading('Fetching on PostgreSQL, over 1,000 keys and clients');
  await inNewDatabase(postgresql, (url) => measureFetches(folder, options.baseline, url));
  await inNewDatabase(postgresql, (url) => measureLargeWork(path.join(folder, 'large-work-postgresql'), url));
}

function copyOf(seeded: Seeded, name: string): Seeded {
  const dataDir = path.join(folder, name);
  fs.cpSync(seeded.dataDir, dataDir, { recursive: true });
  return { ...seeded, dataDir };
}

async function measureAccess(seeded: Seeded): Promise<void> {
  heading('Access: key checks with 100,000 keys, and a member’s pages against an admin’s');
  const servers = [
    await startKeyward(copyOf(seeded, 'signed')),
    await startKeyward(copyOf(seeded, 'unsigned'), options.unsigned),
  ] as const;
  await measureSignatures(...servers);
  await Promise.all(servers.map((server) => server.stop()));
  await measureMemberPages(path.join(folder, 'team'));
}

async function measureUnattended(): Promise<void> {
  const seeded = await seed(path.join(folder, 'unattended'), SIZE);
  heading('Backups and webhooks, on SQLite');
  await measureBackup(seeded, MOST_MEMORY);
  await measureWebhooks(seeded);
  if (!options.quick) await measureBackup(await seed(path.join(folder, 'unattended-large'), 10 * SIZE), MOST_MEMORY);
}

console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${os.type()}, Node ${process.versions.node}`,
);
if (!options.access && !options.projects && !options.fetch && !options.run && !options.unattended) {
  heading('The gateway on SQLite, with 100,000 keys and secrets stored');
  await measureGateway(await seed(path.join(folder, 'gateway'), SIZE), MOST_MEMORY, true);
  if (options.postgresql) {
    heading('The gateway on PostgreSQL');
    await inNewDatabase(options.postgresql, async (url) =>
      measureGateway(await seed(path.join(folder, 'gateway-postgresql'), SIZE, url), MOST_MEMORY, false),
    );
  }
}
if (options.gateway) process.exit();
if (!options.access && !options.projects && !options.fetch && !options.run) await measureUnattended();
if (options.unattended) process.exit();
if (!options.access && !options.projects && !options.fetch) await measureRun(path.join(folder, 'run'));
if (options.run) process.exit();
if (!options.access && !options.projects) await measureFetching(options.postgresql);
if (options.fetch) process.exit();
if (!options.access) await measureGrid(path.join(folder, 'grid'));
if (options.projects) process.exit();

const usual = await seed(path.join(folder, 'usual'), SIZE);
// A copy, so that the events of the load below do not count among the rows of the smaller store.
const untouched = copyOf(usual, 'untouched');

await measureAccess(usual);
if (options.access) process.exit();

heading('SQLite, 100,000 keys and secrets');
report('Peak memory, against its limit', 'MB', await measureSpeed(usual, true), MOST_MEMORY, { most: 1 });
await measureEncValue();
if (options.postgresql) await inNewDatabase(options.postgresql, measurePostgresql);
if (!options.quick) {
  const large = await seed(path.join(folder, 'large'), 10 * SIZE);
  heading('SQLite, 1,000,000 keys, secrets and events, against 100,000');
  report('Peak memory, against its limit', 'MB', await measureGrowth(large, untouched), MOST_MEMORY, { most: 1 });
}
