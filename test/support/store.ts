import path from 'node:path';
import { plainLog } from '@/lib/base/log';
import { listEvents } from '@/lib/operations/audit/list-events';
import { writeSecret } from '@/lib/operations/changes/write-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { openStore } from '@/lib/operations/custody/open-store';
import { exportSecretsPlaintext } from '@/lib/operations/fetching/export-secrets';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { getRotation } from '@/lib/operations/rotation/list-rotations';
import { startRotation } from '@/lib/operations/rotation/start-rotation';
import { workOnRotation } from '@/lib/operations/rotation/work-on-rotation';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { toConfig } from '@/lib/store/config/config';
import { OPERATOR } from '@/lib/store/rights/caller';
import { temporaryFolder } from './clean-up';
import { connectTo } from './databases';
import { migratedLocation } from './migrated';

const MASTER_KEY = '0f'.repeat(32);

/** A real store on the database under test. `logged` holds its log lines. */
export async function newStore({ location, masterKey = MASTER_KEY, ...config } = {}) {
  location ??= await migratedLocation();
  const [dataDir, logged] = [temporaryFolder(), []];
  const site = {
    dataDir,
    adminKeyFile: path.join(dataDir, 'admin.key.txt'),
    configFile: null,
    flags: `--data-dir ${dataDir}`,
    masterKeyOrigin: 'the test',
    databaseKeyOrigin: null,
    databaseKeyFingerprint: async () => null,
    dev: false,
  };
  const store = await openStore({
    db: await connectTo(location, config.databaseTimeoutSeconds),
    config: { ...toConfig(), ...config, backup: { ...toConfig().backup, ...config.backup } },
    site,
    masterKey,
    log: plainLog((line) => logged.push(line)),
  });
  return Object.assign(store, { location, logged });
}

/** A store with the client `app`, which has these secrets. */
export async function storeWith(secrets = {}, options = {}) {
  const store = await newStore(options);
  await createClient(store, OPERATOR, { name: 'app' });
  if (Object.keys(secrets).length > 0) await importText(store, JSON.stringify(secrets));
  return store;
}

export const manySecrets = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`S${index}`, `value ${index}`]));

export const importText = (store, text, more = {}) =>
  importSecrets(store, OPERATOR, { client: 'app', bytes: Buffer.from(text), dryRun: false, ...more });
export const put = (store, name, value, more = {}) =>
  writeSecret(store, OPERATOR, { client: 'app', name, value, ...more });
export const get = async (store, name, version) =>
  (await readSecretPlaintext(store, OPERATOR, { client: 'app', name, version })).value;
export const getAll = async (store) =>
  JSON.parse((await exportSecretsPlaintext(store, OPERATOR, { client: 'app', format: 'json' })).plaintext);
export const events = async (store, filter = {}) =>
  (await listEvents(store, OPERATOR, { limit: 1000, ...filter })).items;

/** Changes the database behind Keyward's back. */
export const tamper = (store, text, parameters) => store.db.transaction(({ sql }) => sql.run(text, parameters));

/** Gives a secret's versions the envelope of another, as someone with access to the database could. */
export async function damage(store, name) {
  const [{ value }] = await store.db.sql.all('SELECT value FROM client_secrets WHERE name <> ? LIMIT 1', [name]);
  await tamper(store, 'UPDATE client_secrets SET value = ? WHERE name = ?', [value, name]);
}

export const begin = (store, request = {}) =>
  startRotation(store, OPERATOR, { dryRun: false, skipUnreadable: false, reason: 'routine', ...request });

export async function finish(store, { id }) {
  while (await workOnRotation(store));
  return getRotation(store, OPERATOR, { id });
}

export const rotate = async (store, request) => finish(store, await begin(store, request));
