import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { chunks } from '@/lib/base/async';
import { MINUTE } from '@/lib/base/time';
import { createClient } from '@/lib/operations/clients/create-client';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { toKeyCaller } from '@/lib/operations/keys/find-bearer';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { findKey } from '@/lib/operations/keys/key-record';
import { createKeyring } from '@/lib/store/keyring/keyring';
import { openPlaintext, sealValue } from '@/lib/store/keyring/seal-value';
import { OPERATOR } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { reportWait } from './key-checks';
import { medians, report, reportAlone, reportMemory, timed } from './report';
import { newValue, range, type Seeded, seedWith } from './seed';
import { type Running, startEmptyHandler, startKeyward } from './servers';

const [CLIENTS, SECRETS] = [1000, 100];
const INSTANCES = 5000;
const MINUTES = 2;

interface Filled {
  actor: string;
  values: string[];
}

/** One key has written every secret. Half of the values start alike, and their lengths differ, as URLs do. */
async function fill(store: Store, filled: Filled): Promise<Seeded['keys']> {
  const { id } = await issueKey(store, OPERATOR, { label: 'Writer', tier: 'admin' });
  const writer = toKeyCaller({ ...(await findKey(store.db.orm, id)), tier: 'admin', client: null }, null);
  filled.actor = `key:${id}`;
  const keys: Seeded['keys'] = [];
  for (const client of range(CLIENTS).map((index) => `client-${index}`)) {
    await createClient(store, OPERATOR, { name: client });
    const values = range(SECRETS).map((at) =>
      at % 2 ? newValue() : `postgresql://app:${newValue()}@db/${'x'.repeat(at)}`,
    );
    const bytes = Buffer.from(values.map((value, at) => `SECRET_${at}=${value}\n`).join(''));
    await importSecrets(store, writer, { client, bytes, dryRun: false });
    filled.values.push(values[0] ?? '');
    keys.push({ key: (await issueKey(store, OPERATOR, { label: client, tier: 'client', client })).key, client });
  }
  return keys;
}

/** A log with something of every encoding, and one of the values in each thousand lines. */
function logOf(values: string[]): { text: string; planted: number } {
  const spellings = [String, encodeURIComponent, btoa];
  let [text, planted] = ['', 0];
  for (let line = 0; text.length < 1e6; line++) {
    const value = line % 1000 === 0 ? spellings[planted % 3]?.(values[planted++] ?? '') : btoa(newValue());
    text += `${JSON.stringify({ line, message: '"GET" a+b', url: `postgresql://db/a%20b?token=${value}` })}\n`;
  }
  return { text, planted };
}

/** Each on a new connection, as the command sends them. */
function sendReport(
  url: string,
  { key, client }: Seeded['keys'][number],
  body: object,
  routine: boolean,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const options = { method: 'POST', headers: { 'x-api-key': key }, agent: false };
    http
      .request(`${url}/api/v1/clients/${client}/instances?routine=${routine}`, options, (answer) =>
        answer.resume().statusCode === 200 ? resolve() : reject(new Error(`A report answered ${answer.statusCode}.`)),
      )
      .on('error', reject)
      .end(JSON.stringify(body));
  });
}

/** The percentage of one core that a server uses during some work. */
async function shareOfCore(server: Running, work: () => Promise<unknown>): Promise<number> {
  const used = server.processorTime();
  const seconds = await timed(work);
  return (100 * (server.processorTime() - used)) / seconds;
}

/** What each instance's report of once a minute adds to that of an idle server. */
async function costOfReports(server: Running, keys: Seeded['keys']): Promise<number> {
  function reportOf(index: number, routine: boolean): Promise<void> {
    const token = String(index % INSTANCES).padStart(32, '0');
    return sendReport(
      server.url,
      keys[index % keys.length] as Seeded['keys'][number],
      { token, host: token, program: 'node', revision: 2 },
      routine,
    );
  }
  for (const some of chunks(range(INSTANCES), 50)) await Promise.all(some.map((index) => reportOf(index, false)));
  const busy = await shareOfCore(server, () =>
    Promise.all(
      range(MINUTES * INSTANCES).map((index) => sleep((index * MINUTE) / INSTANCES).then(() => reportOf(index, true))),
    ),
  );
  return busy - (await shareOfCore(server, () => sleep(MINUTE)));
}

export async function measureValues(dataDir: string, databaseUrl?: string): Promise<void> {
  const filled: Filled = { actor: '', values: [] };
  const keyward = await startKeyward(
    await seedWith(dataDir, CLIENTS * SECRETS, databaseUrl, (store) => fill(store, filled)),
  );
  const { text, planted } = logOf(filled.values);
  async function expectItems(count: number, ...request: Parameters<typeof keyward.call>): Promise<void> {
    const { items } = (await (await keyward.call(...request)).json()) as { items: unknown[] };
    if (items.length !== count) throw new Error(`${request[1]} gave ${items.length} items, and not ${count}.`);
  }
  const list = (): Promise<void> => expectItems(100, 'GET', `/exposure?actor=${filled.actor}`);
  const find = (): Promise<void> => expectItems(planted, 'POST', '/find', { text });

  const keyring = createKeyring();
  const sealed = filled.values.map((value) => sealValue(keyring, value, ''));
  const times = await medians(5, {
    list: () => timed(list),
    find: () => timed(find),
    decrypt: () =>
      timed(() => range(SECRETS).forEach(() => sealed.forEach((value) => openPlaintext(keyring, value, '')))),
  });
  report('The exposure of a key that has had all 100,000, against decrypting them', 's', times.list, times.decrypt, {
    figure: 1,
  });
  report('A search of 1 MB, against the same', 's', times.find, times.decrypt, { figure: 2 });
  await reportWait(keyward, 'that exposure', list);
  await reportWait(keyward, 'that search', find);
  reportMemory('Peak memory for those', keyward.peakMemory());

  const countEvents = async (): Promise<number> =>
    ((await (await keyward.call('GET', '/audit?limit=1')).json()) as { items: { seq: number }[] }).items[0]?.seq ?? NaN;
  const empty = await startEmptyHandler(dataDir);
  const eventsBefore = await countEvents();
  const [share, bare] = await Promise.all([keyward, empty].map((server) => costOfReports(server, keyward.seeded.keys)));
  report('The share of one core that 5,000 instances add, against an empty handler', '%', share ?? NaN, bare ?? NaN, {
    figure: 5,
  });
  reportAlone('Audit events meanwhile', 'events', (await countEvents()) - eventsBefore, 0);
  await Promise.all([keyward.stop(), empty.stop()]);
}
