import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { openDatabase } from '@/lib/store/db/open-database';
import { OPERATOR } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { request } from './load';
import { report, reportAlone } from './report';
import { addClient, newValue, range, seedWith, type Seeded } from './seed';
import { startEmptyHandler, startKeyward, startProcess, type Keyward } from './servers';
import { checks, flawless } from './throughput';

const CLIENTS = 1000;
const SECRETS = 30;
/** A baseline puts off no work, so it needs less time. */
const ROUNDS = 6;
const SECONDS = 10;
const BASELINE_SECONDS = 3;

async function fill(store: Store): Promise<Seeded['keys']> {
  const keys: Seeded['keys'] = [];
  for (const client of range(CLIENTS).map((index) => `client-${index}`)) {
    await addClient(store, client, SECRETS);
    const { key } = await issueKey(store, OPERATOR, { label: client, tier: 'client', client, rateLimitOverride: 6000 });
    keys.push({ key, client });
  }
  return keys;
}

/** In an order that leaves no two neighbours in the same client. */
function spread({ seeded: { keys } }: Keyward, count: number, pathOf: (index: number) => string): Buffer[] {
  return range(count).map((index) => {
    const { key = '', client } = keys[(index * 997) % keys.length] ?? {};
    return request(`/api/v1/clients/${client}/${pathOf(index)}`, key);
  });
}

/** What a server has put off is done before it answers this. */
const settle = (keyward: Keyward): Promise<unknown> => keyward.call('GET', '/audit?limit=1');

interface Tally {
  answered: number;
  seconds: number;
}

/** Each takes its turn in every round, so that a slow moment of the machine does not fall on one alone. */
async function tally<Name extends string>(
  keyward: Keyward,
  loads: Record<Name, [url: string, requests: Buffer[]]>,
): Promise<Record<Name, Tally>> {
  const runs = Object.entries<[string, Buffer[]]>(loads).map(([name, load]) => ({
    name,
    load,
    answered: 0,
    seconds: 0,
  }));
  for (const { load } of runs) await flawless(...load, sleep(2000)).then(() => settle(keyward));
  for (let round = 0; round < ROUNDS; round++) {
    for (const run of runs) {
      const started = performance.now();
      run.answered += (
        await flawless(...run.load, sleep(1000 * (run.load[0] === keyward.url ? SECONDS : BASELINE_SECONDS)))
      ).answered;
      await settle(keyward);
      run.seconds += (performance.now() - started) / 1000;
    }
  }
  return Object.fromEntries(runs.map((run) => [run.name, run])) as Record<string, Tally>;
}

const rate = ({ answered, seconds }: Tally): number => answered / seconds;

/** In bytes, with the server stopped. On PostgreSQL nothing is vacuumed for it, so dead rows count. */
async function sizeOf({ dataDir }: Seeded, url: string | undefined): Promise<number> {
  if (!url) return fs.statSync(path.join(dataDir, 'keyward.db')).size;
  const db = await openDatabase({ url }, { patient: true });
  const [row] = await db.sql.all<{ size: number }>('SELECT pg_database_size(current_database()) AS size');
  await db.close();
  return row?.size ?? NaN;
}

async function measureGrowth(seeded: Seeded, url: string | undefined): Promise<void> {
  let keyward = await startKeyward(seeded);
  for (const { key, client } of seeded.keys)
    await (await fetch(`${keyward.url}/api/v1/clients/${client}/export`, { headers: { 'x-api-key': key } })).text();
  await settle(keyward).then(() => keyward.stop());
  const before = await sizeOf(seeded, url);
  keyward = await startKeyward(seeded);
  const { answered } = await flawless(
    keyward.url,
    spread(keyward, CLIENTS, () => 'export'),
    sleep(30_000),
  );
  await settle(keyward).then(() => keyward.stop());
  const grown = (await sizeOf(seeded, url)) - before;
  reportAlone('The database’s growth for each repeated fetch', 'bytes', grown / answered, 1000);
}

/** With `url`, on that PostgreSQL database. */
export async function measureFetches(folder: string, decryptOnly: string, url?: string): Promise<void> {
  const seeded = await seedWith(path.join(folder, url ? 'fetch-postgresql' : 'fetch'), 0, url, fill);
  await measureGrowth(seeded, url);
  const keyward = await startKeyward(seeded);
  const empty = await startEmptyHandler(folder);
  const decrypting = await startProcess(folder, [decryptOnly, String(SECRETS), String(newValue().length)]);
  const figures = await tally(keyward, {
    fetch: [keyward.url, spread(keyward, CLIENTS, () => 'export')],
    decrypt: [decrypting.url, [request('/', '')]],
    read: [
      keyward.url,
      spread(
        keyward,
        CLIENTS * SECRETS,
        (index) => `secrets/SECRET_${(Math.floor(index / CLIENTS) + (index % CLIENTS)) % SECRETS}`,
      ),
    ],
    empty: [empty.url, checks(keyward)],
    verify: [keyward.url, checks(keyward)],
  });
  const compare = (work: string, one: Tally, baseline: Tally, least: number): void =>
    report(work, '/s', rate(one), rate(baseline), { least });
  compare(
    'A repeated fetch of 30 secrets, against only decrypting them',
    figures.fetch,
    figures.decrypt,
    url ? 0.35 : 0.5,
  );
  compare('An audited read of one secret, against an empty handler', figures.read, figures.empty, url ? 0.04 : 0.08);
  compare('`/verify`, against an empty handler', figures.verify, figures.empty, url ? 0.25 : 0.35);
  await Promise.all([keyward.stop(), empty.stop(), decrypting.stop()]);
}
