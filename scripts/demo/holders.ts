import { copySecrets } from '@/lib/operations/changes/copy-secrets';
import { writeSecret } from '@/lib/operations/changes/write-secret';
import { confirmRevoked } from '@/lib/operations/checklists/confirm-revoked';
import { fetchFilePlaintext } from '@/lib/operations/fetching/export-secrets';
import { reportInstance } from '@/lib/operations/instances/report-instance';
import { toKeyCaller } from '@/lib/operations/keys/find-bearer';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { findKey } from '@/lib/operations/keys/key-record';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { newId } from '@/lib/pure/crypto/id';
import type { Caller, KeyCaller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { madeUp } from './made-up';

type Programs = Record<'web' | 'worker' | 'laptop', KeyCaller>;

export async function addPrograms(store: Store, admin: Caller): Promise<Programs> {
  async function program(label: string, client: string, ip: string): Promise<KeyCaller> {
    const { id } = await issueKey(store, admin, { label, tier: 'client', client });
    return toKeyCaller({ ...(await findKey(store.db.orm, id)), tier: 'client', client }, ip);
  }
  await copySecrets(store, admin, { client: 'storefront', from: 'llm-gateway', names: ['OPENAI_API_KEY'] });
  return {
    web: await program('Billing web', 'billing-prod', '192.0.2.20'),
    worker: await program('Billing worker', 'billing-prod', '192.0.2.21'),
    laptop: await program('Gateway on a laptop', 'llm-gateway', '192.0.2.22'),
  };
}

export async function fetchAs(store: Store, program: KeyCaller): Promise<void> {
  await fetchFilePlaintext(store, program, { client: program.client ?? '', format: 'json' });
  store.traffic.note(program.id, true);
}

/** Of the three values that the key has had, one is revoked, one only replaced, and one lies in a second client too. */
export async function loseLaptop(store: Store, admin: Caller, { laptop }: Programs): Promise<void> {
  await revokeKeys(store, admin, { ids: [laptop.id], evenLastAdminKey: false, leaked: true });
  const client = 'llm-gateway';
  for (const name of ['MISTRAL_API_KEY', 'ANTHROPIC_API_KEY'])
    await writeSecret(store, admin, { client, name, value: madeUp() });
  await confirmRevoked(store, admin, {
    actor: `key:${laptop.id}`,
    values: [{ client, name: 'MISTRAL_API_KEY', version: 1 }],
  });
}

/** As `keyward run` does at its start. Returns the function for its later reports. */
export async function startInstance(
  store: Store,
  key: KeyCaller,
  host: string,
  watches: boolean,
): Promise<() => Promise<unknown>> {
  const client = key.client ?? '';
  const { tag, revision } = await fetchFilePlaintext(store, key, { client, format: 'json' });
  const report = { client, token: newId(), host, program: 'node', watches, tag, revision };
  await reportInstance(store, key, report);
  return () => reportInstance(store, key, report);
}
