import { createClient } from '@/lib/operations/clients/create-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { OPERATOR } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { longestWait } from './key-checks';
import { pageTimer } from './pages';
import { heading, medians, report, timed } from './report';
import { newValue, range, seedWith, type Seeded } from './seed';
import { startKeyward, type Keyward } from './servers';

const ENVIRONMENTS = [...range(9).map((index) => `dev${index}`), 'prod'];
const INCLUDERS = 100;

/** With `templates`, every tenth secret is built from two others. */
async function addClient(store: Store, client: string, size: number, templates: boolean): Promise<void> {
  const [, project, environment] = /^(\w+)-(\w+)$/.exec(client) ?? [];
  await createClient(store, OPERATOR, { name: client, project, environment });
  const valueOf = (at: number): string =>
    templates && at % 10 === 9 ? `\${S${at - 1}}:\${S${at - 2}|url}` : newValue();
  const bytes = Buffer.from(
    range(size)
      .map((at) => `S${at}=${valueOf(at)}\n`)
      .join(''),
  );
  await importSecrets(store, OPERATOR, { client, bytes, templates, dryRun: false });
}

async function fill(store: Store): Promise<Seeded['keys']> {
  for (const environment of ENVIRONMENTS) {
    await addClient(store, `usual-${environment}`, 500, true);
    await addClient(store, `large-${environment}`, 5000, true);
  }
  await addClient(store, 'plain', 500, false);
  await addClient(store, 'shared', 5, false);
  for (const index of range(INCLUDERS)) {
    await addClient(store, `includer${index}`, 30, true);
    await updateClient(store, OPERATOR, { client: `includer${index}`, includes: ['shared'] });
  }
  return [];
}

function callTimer(keyward: Keyward, ...request: Parameters<Keyward['call']>): () => Promise<number> {
  return async () => 1000 * (await timed(async () => (await keyward.call(...request)).text()));
}

export async function measureGrid(dataDir: string): Promise<void> {
  const keyward = await startKeyward(await seedWith(dataDir, 0, undefined, fill));
  const page = await pageTimer(keyward);
  const writeTo = (client: string): (() => Promise<number>) =>
    callTimer(keyward, 'PUT', `/clients/${client}/secrets/S0`, { value: newValue() });
  const times = await medians(7, {
    usual: () => page('/projects/usual'),
    client: () => page('/clients/usual-prod'),
    large: () => page('/projects/large'),
    composed: callTimer(keyward, 'GET', '/clients/usual-prod/export'),
    plain: callTimer(keyward, 'GET', '/clients/plain/export'),
    shared: writeTo('shared'),
    alone: writeTo('plain'),
  });
  const { wait } = await medians(3, {
    wait: async () => (await longestWait(keyward, () => page('/projects/large'))).wait,
  });
  heading('Projects, includes and templates');
  report('A grid of 10 environments and 500 names, against one client’s page', 'ms', times.usual, times.client);
  report('A grid of 5,000 names, against that of 500', 'ms', times.large, times.usual);
  report('The longest key check during that grid, against its time', 'ms', wait, times.large);
  report('An export of 500 secrets with 50 templates, against none', 'ms', times.composed, times.plain);
  report(`A write to a client that ${INCLUDERS} include, against none`, 'ms', times.shared, times.alone);
  await keyward.stop();
}
