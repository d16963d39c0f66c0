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
import { measureIdle } from './idle';
import { measureIncluders } from './includers';
import { measureLargeWork } from './large';
import { measureRedaction } from './redact';
import { compareMemoryWith, heading, reportAlone, reportMemory, timed } from './report';
import { measureRotation } from './rotation';
import { measureRun } from './run';
import { KEYS_IN_USE, newValue, seed, type Seeded } from './seed';
import { startEmptyHandler, startKeyward, startPeer } from './servers';
import { measureMemberPages } from './team';
import { measureSignatures, measureThroughput } from './throughput';
import { measureBackup, measureWebhooks } from './unattended';
import { measureValues } from './values';

const SIZE = 100_000;
const PARTS = [
  'idle',
  'speed',
  'fetch',
  'gateway',
  'run',
  'projects',
  'access',
  'unattended',
  'values',
  'million',
] as const;
type Part = (typeof PARTS)[number];

const { values: options } = parseArgs({
  options: {
    quick: { type: 'boolean' },
    ...(Object.fromEntries(PARTS.map((part) => [part, { type: 'boolean' }])) as Record<Part, { type: 'boolean' }>),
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
  const keyward = await startKeyward(seeded);
  const empty = await startEmptyHandler(folder);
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
  reportAlone(
    'Opening an `enc://` value',
    'ms',
    await timed(() => values.map((value) => openEncPlaintext(factors, value))),
    2,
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
  reportMemory('Peak memory', await measureSpeed(seeded, false));
}

async function measureFetching(): Promise<void> {
  const { postgresql } = options;
  heading('Fetching on SQLite, over 1,000 keys and clients');
  await measureFetches(folder, options.baseline);
  await measureLargeWork(path.join(folder, 'large-work'));
  if (!postgresql) return;
  heading('Fetching on PostgreSQL, over 1,000 keys and clients');
  await inNewDatabase(postgresql, (url) => measureFetches(folder, options.baseline, url));
  await inNewDatabase(postgresql, (url) => measureLargeWork(path.join(folder, 'large-work-postgresql'), url));
}

/** A store of this size is filled once, and each use gets a copy, so that no part sees another's events. */
function copiesOf(size: number): (name: string) => Promise<Seeded> {
  let original: Seeded | undefined;
  return async (name) => {
    original ??= await seed(path.join(folder, String(size)), size);
    const dataDir = path.join(folder, name);
    fs.cpSync(original.dataDir, dataDir, { recursive: true });
    return { ...original, dataDir };
  };
}
const usualStore = copiesOf(SIZE);
const largeStore = copiesOf(10 * SIZE);

async function measureAccess(): Promise<void> {
  heading('Access: key checks with 100,000 keys, and a member’s pages against an admin’s');
  const servers = [
    await startKeyward(await usualStore('signed')),
    await startKeyward(await usualStore('unsigned'), options.unsigned),
  ] as const;
  await measureSignatures(...servers);
  await Promise.all(servers.map((server) => server.stop()));
  await measureMemberPages(path.join(folder, 'team'));
}

async function measureUnattended(): Promise<void> {
  const seeded = await usualStore('unattended');
  heading('Backups and webhooks, on SQLite');
  await measureBackup(seeded);
  await measureWebhooks(seeded);
  if (!options.quick) await measureBackup(await largeStore('unattended-large'));
}

async function measureGateways(): Promise<void> {
  heading('The gateway on SQLite, with 100,000 keys and secrets stored');
  await measureGateway(await usualStore('gateway'), true);
  if (!options.postgresql) return;
  heading('The gateway on PostgreSQL');
  await inNewDatabase(options.postgresql, async (url) =>
    measureGateway(await seed(path.join(folder, 'gateway-postgresql'), SIZE, url), false),
  );
}

async function measureProjects(): Promise<void> {
  await measureGrid(path.join(folder, 'grid'));
  heading('Includes on SQLite');
  await measureIncluders(path.join(folder, 'includers'));
  if (!options.postgresql) return;
  heading('Includes on PostgreSQL');
  await inNewDatabase(options.postgresql, (url) => measureIncluders(path.join(folder, 'includers-postgresql'), url));
}

async function measureAllValues(): Promise<void> {
  heading('Values and instances on SQLite, with 100,000 secrets');
  await measureValues(path.join(folder, 'values'));
  if (!options.postgresql) return;
  heading('Values and instances on PostgreSQL');
  await inNewDatabase(options.postgresql, (url) => measureValues(path.join(folder, 'values-postgresql'), url));
}

async function measureUsual(): Promise<void> {
  heading('SQLite, 100,000 keys and secrets');
  const memory = await measureSpeed(await usualStore('speed'), true);
  reportMemory('Peak memory', memory);
  await measureEncValue();
  if (options.postgresql) await inNewDatabase(options.postgresql, measurePostgresql);
}

async function measureMillion(): Promise<void> {
  const stores = [await largeStore('growth'), await usualStore('smaller')] as const;
  heading('SQLite, 1,000,000 keys, secrets and events, against 100,000');
  reportMemory('Peak memory', await measureGrowth(...stores));
}

const parts: Record<Part, () => Promise<void>> = {
  idle: async () => measureIdle(await seed(path.join(folder, 'idle'), KEYS_IN_USE)),
  speed: measureUsual,
  fetch: measureFetching,
  gateway: measureGateways,
  run: () => measureRun(path.join(folder, 'run')).then(() => measureRedaction(path.join(folder, 'redact'))),
  projects: measureProjects,
  access: measureAccess,
  unattended: measureUnattended,
  values: measureAllValues,
  million: measureMillion,
};

console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${os.type()}, Node ${process.versions.node}`,
);
const bare = await startEmptyHandler(folder);
compareMemoryWith(bare.peakMemory());
await bare.stop();
const chosen = PARTS.filter((part) => options[part]);
const all = PARTS.filter((part) => part !== 'million' || !options.quick);
for (const part of chosen.length > 0 ? chosen : all) await parts[part]();
