import { writeSecret } from '@/lib/operations/changes/write-secret';
import { fetchFilePlaintext } from '@/lib/operations/fetching/export-secrets';
import { toKeyCaller } from '@/lib/operations/keys/find-bearer';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { findKey } from '@/lib/operations/keys/key-record';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import type { Caller, KeyCaller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { madeUp } from './made-up';

type Programs = Record<'web' | 'worker' | 'laptop', KeyCaller>;

export async function addPrograms(store: Store, admin: Caller): Promise<Programs> {
  async function program(label: string, client: string, ip: string): Promise<KeyCaller> {
    const { id } = await issueKey(store, admin, { label, tier: 'client', client });
    return toKeyCaller({ ...(await findKey(store.db.orm, id)), tier: 'client', client }, ip);
  }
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

/** One of the three values that the key holds has been changed so far. */
export async function loseLaptop(store: Store, admin: Caller, { laptop }: Programs): Promise<void> {
  await revokeKeys(store, admin, { ids: [laptop.id], evenLastAdminKey: false, leaked: true });
  await writeSecret(store, admin, { client: 'llm-gateway', name: 'MISTRAL_API_KEY', value: madeUp() });
}
