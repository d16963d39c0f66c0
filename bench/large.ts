import { randomBytes } from 'node:crypto';
import { Writable } from 'node:stream';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { OPERATOR } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { reportWait } from './key-checks';
import { reportMemory } from './report';
import { addClient, envText, range, seedWith, type Seeded } from './seed';
import { startKeyward, type Keyward } from './servers';

const AT_ONCE = 50;

async function fill(store: Store): Promise<Seeded['keys']> {
  await addClient(store, 'many', 1000);
  await addClient(store, 'most', LIMITS.importSecrets);
  await addClient(store, 'heavy', 0);
  for (const part of range(40)) {
    const lines = range(25).map((at) => `S${part}_${at}=${randomBytes(LIMITS.valueBytes / 2).toString('hex')}\n`);
    await importSecrets(store, OPERATOR, { client: 'heavy', bytes: Buffer.from(lines.join('')), dryRun: false });
  }
  const keys: Seeded['keys'] = [];
  for (const index of range(AT_ONCE)) {
    const settings = { label: `Key ${index}`, tier: 'client', client: 'many', rateLimitOverride: 6000 } as const;
    keys.push({ key: (await issueKey(store, OPERATOR, settings)).key, client: 'many' });
  }
  return keys;
}

export async function discard(answer: Promise<Response>): Promise<void> {
  const { ok, status, body } = await answer;
  if (!ok) throw new Error(`A request answered ${status}.`);
  await body?.pipeTo(Writable.toWeb(new Writable({ write: (_piece, _encoding, done) => done() })));
}

async function measureImport(keyward: Keyward, client: string, what: string, body: string): Promise<void> {
  await keyward.call('POST', '/clients', { name: client });
  const request = { method: 'POST', headers: { 'x-api-key': keyward.seeded.adminKey }, body: Buffer.from(body) };
  await reportWait(keyward, what, () => discard(fetch(`${keyward.url}/api/v1/clients/${client}/import`, request)));
}

export async function measureLargeWork(dataDir: string, databaseUrl?: string): Promise<void> {
  const keyward = await startKeyward(await seedWith(dataDir, 0, databaseUrl, fill));
  const fetchOf = (client: string, key = keyward.seeded.adminKey): Promise<void> =>
    discard(fetch(`${keyward.url}/api/v1/clients/${client}/export`, { headers: { 'x-api-key': key } }));

  await reportWait(keyward, 'a fetch of 1,000 values of 256 KiB', () => fetchOf('heavy'));
  reportMemory('Peak memory for that fetch', keyward.peakMemory());
  await reportWait(keyward, 'a fetch of 10,000 secrets', () => fetchOf('most'));
  await reportWait(keyward, `${AT_ONCE} first fetches of 1,000 secrets`, () =>
    Promise.all(keyward.seeded.keys.map(({ key }) => fetchOf('many', key))),
  );
  await measureImport(keyward, 'imported', 'an import of 10,000 secrets', envText(LIMITS.importSecrets));
  const large = range(39).map((at) => `S${at}=${'x'.repeat(LIMITS.valueBytes)}\n`);
  await measureImport(keyward, 'imported-heavy', 'an import of 10 MB in 39 values', large.join(''));
  await keyward.stop();
}
