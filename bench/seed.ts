import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { chunks } from '@/lib/base/async';
import { plainLog } from '@/lib/base/log';
import { createClient } from '@/lib/operations/clients/create-client';
import { openCustody } from '@/lib/operations/custody/custody';
import { withInstallation } from '@/lib/operations/custody/open-installation';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { claimServer } from '@/lib/operations/users/claim-server';
import { hashApiKey, newApiKey } from '@/lib/pure/crypto/api-key';
import { newId } from '@/lib/pure/crypto/id';
import type { ClientRecord } from '@/lib/pure/schemas/secrets';
import { insertRows } from '@/lib/store/db/sql';
import { signatureOf } from '@/lib/store/keyring/signatures';
import { OPERATOR } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

export const KEYS_IN_USE = 5000;
export const SECRETS_A_CLIENT = 100;
export const newValue = (): string => randomBytes(24).toString('hex');

export interface Seeded {
  dataDir: string;
  size: number;
  adminKey: string;
  user: { email: string; password: string };
  /** Spread evenly among the stored ones. */
  keys: { key: string; client: string }[];
}

export const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

export const envText = (count: number): string =>
  range(count)
    .map((number) => `SECRET_${number}=${newValue()}\n`)
    .join('');

export async function addClient(store: Store, name: string, secrets: number): Promise<ClientRecord> {
  const client = await createClient(store, OPERATOR, { name });
  const bytes = Buffer.from(envText(secrets));
  if (secrets > 0) await importSecrets(store, OPERATOR, { client: name, bytes, dryRun: false });
  return client;
}

/** One client, `largest`, has a hundredth of all secrets. Each write leaves an audit event. */
async function addSecrets(store: Store, size: number): Promise<ClientRecord[]> {
  const clients = [];
  for (const index of range((0.99 * size) / SECRETS_A_CLIENT + 1)) {
    const isFirst = index === 0;
    clients.push(
      await addClient(store, isFirst ? 'largest' : `client-${index}`, isFirst ? size / 100 : SECRETS_A_CLIENT),
    );
  }
  return clients;
}

/** As rows, because issuing a million keys one commit at a time would take most of an hour. */
async function addKeys(store: Store, size: number, clients: ClientRecord[]): Promise<Seeded['keys']> {
  const keys: Seeded['keys'] = [];
  for (const batch of chunks(range(size), 20_000)) {
    const rows = batch.map((index) => {
      const key = newApiKey();
      const client = clients[Math.floor((index * clients.length) / size)] as ClientRecord;
      if (index % (size / KEYS_IN_USE) === 0) keys.push({ key, client: client.name });
      const row = { id: newId(), hash: hashApiKey(key), tier: 'client', label: `Key ${index}`, createdAt: new Date() };
      const signature = signatureOf(store.keyring, 'apiKey', {
        ...row,
        clientId: client.id,
        client,
        allowedModels: '["*"]',
      });
      return [...Object.values(row), `key ${index}`, client.id, signature];
    });
    const columns = ['id', 'hash', 'tier', 'label', 'created_at', 'label_folded', 'client_id', 'signature'];
    await write(store, ({ sql }) => insertRows(sql, 'keys', columns, rows));
  }
  return keys;
}

/** An installation with the default settings and an admin. `fill` adds the rest, and returns the keys in use. */
export async function seedWith(
  dataDir: string,
  size: number,
  databaseUrl: string | undefined,
  fill: (store: Store, password: string) => Promise<Seeded['keys']>,
): Promise<Seeded> {
  fs.mkdirSync(dataDir, { mode: 0o700 });
  fs.writeFileSync(
    path.join(dataDir, 'keyward.json'),
    JSON.stringify({ database: { url: databaseUrl }, backup: { off: true } }),
  );
  const custody = openCustody({ dataDir }, { log: plainLog(), dockerSecrets: dataDir });
  return withInstallation(custody, { as: 'server' }, async ({ store }) => {
    const { key: adminKey } = await issueKey(store, OPERATOR, {
      label: 'Bench',
      tier: 'admin',
      rateLimitOverride: 6000,
    });
    const user = { email: 'bench@example.com', password: newValue() };
    await claimServer(store, { kind: 'anonymous', ip: null }, { ...user, name: 'Bench', key: adminKey });
    const keys = await fill(store, user.password);
    if (databaseUrl) await store.db.sql.run('ANALYZE');
    return { dataDir, size, adminKey, user, keys };
  });
}

/** With `size` each of keys and secrets. */
export function seed(dataDir: string, size: number, databaseUrl?: string): Promise<Seeded> {
  return seedWith(dataDir, size, databaseUrl, async (store) => addKeys(store, size, await addSecrets(store, size)));
}
