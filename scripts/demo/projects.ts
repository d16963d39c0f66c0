import { copySecrets } from '@/lib/operations/changes/copy-secrets';
import { changeSecrets } from '@/lib/operations/changes/edit-secrets';
import { undoChange } from '@/lib/operations/changes/undo-change';
import { writeSecret } from '@/lib/operations/changes/write-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { getClient } from '@/lib/operations/clients/summarize-clients';
import { updateClient } from '@/lib/operations/clients/update-client';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { madeUp } from './made-up';

const BILLING = ['billing-dev', 'billing-staging', 'billing-prod'];

function importLines(store: Store, admin: Caller, client: string, lines: string[]): Promise<unknown> {
  return importSecrets(store, admin, { client, dryRun: false, templates: true, bytes: Buffer.from(lines.join('\n')) });
}

/** A shared mail account, a URL from its parts, an override, a value that staging shares with production, and two clients to label. */
export async function addProjects(store: Store, admin: Caller): Promise<void> {
  await createClient(store, admin, { name: 'shared-mail' });
  await importLines(store, admin, 'shared-mail', ['SMTP_HOST=mail.example.com', `SMTP_PASSWORD=${madeUp()}`]);
  await importSecrets(store, admin, {
    client: 'shared-mail',
    dryRun: false,
    markSettings: true,
    bytes: Buffer.from('SMTP_PORT=587'),
  });
  for (const client of [...BILLING, 'storefront'])
    await updateClient(store, admin, { client, includes: ['shared-mail'] });
  for (const client of BILLING)
    await importLines(store, admin, client, [
      `DB_USER=${client}-a`,
      `DB_PASS=${madeUp()}@/`,
      'DATABASE_URL=postgresql://${DB_USER}:${DB_PASS|url}@db.example.com/billing',
    ]);
  await writeSecret(store, admin, { client: 'billing-dev', name: 'SMTP_HOST', value: 'localhost' });
  await copySecrets(store, admin, {
    client: 'billing-staging',
    from: 'billing-prod',
    names: ['STRIPE_WEBHOOK_SECRET'],
  });
  for (const name of ['reports-dev', 'reports-prod']) {
    await createClient(store, admin, { name });
    await importLines(store, admin, name, [`WAREHOUSE_TOKEN=${madeUp()}`]);
  }
}

export async function changeDatabaseAccount(store: Store, admin: Caller): Promise<void> {
  await changeSecrets(store, admin, {
    client: 'billing-prod',
    set: [
      ['DB_USER', { value: 'billing-prod-b' }],
      ['DB_PASS', { value: madeUp() }],
    ],
    note: 'Move to the second database account',
  });
}

export async function undoBadImport(store: Store, admin: Caller): Promise<void> {
  const client = 'billing-prod';
  await importLines(store, admin, client, ['DEBUG=1', 'REDIS_URL=redis://localhost', `SESSION_SECRET=${madeUp()}`]);
  const { revision } = await getClient(store, admin, { client });
  await undoChange(store, admin, { client, revision, dryRun: false });
}
