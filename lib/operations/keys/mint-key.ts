import { hashApiKey, newApiKey } from '@/lib/pure/crypto/api-key';
import { newId } from '@/lib/pure/crypto/id';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { IssuedKey, NewKey } from '@/lib/pure/schemas/keys';
import { about } from '@/lib/store/chain/event';
import { signatureOf } from '@/lib/store/keyring/signatures';
import { actorOf, type Caller } from '@/lib/store/rights/caller';
import type { Transaction } from '@/lib/store/transaction';
import { toKeyRecord, WITH_CLIENT } from './key-record';

type Settings = Omit<NewKey, 'client' | 'upstreams'> & {
  client?: { id: string; name: string } | null;
  /** As it is stored. */
  upstreams?: string | null;
  budgetId?: string;
};

/** Stores the hash of a new key and records it. The key itself exists only in the result. */
export async function mintKey(
  tx: Transaction,
  caller: Caller,
  action: AuditAction,
  settings: Settings,
): Promise<IssuedKey> {
  const key = newApiKey();
  const { label, tier, client, allowedModels = ['*'], rateLimitOverride, expiresAt, monitor, upstreams } = settings;
  const fields = {
    id: newId(),
    hash: hashApiKey(key),
    tier,
    label,
    labelFolded: label.toLowerCase(),
    clientId: client?.id,
    allowedModels: JSON.stringify(allowedModels),
    rateLimitOverride,
    monitor,
    upstreams,
    monthlyTokens: settings.monthlyTokens,
    budgetId: settings.budgetId,
    expiresAt,
    issuedBy: caller.kind === 'user' ? caller.id : null,
    madeBy: actorOf(caller).actor,
    createdAt: tx.now,
  };
  const signature = signatureOf(tx.keyring, 'apiKey', { ...fields, client });
  const record = toKeyRecord(await tx.orm.apiKey.create({ include: WITH_CLIENT, data: { ...fields, signature } }));
  const details = {
    fingerprint: record.fingerprint,
    tier,
    client: record.client,
    allowedModels,
    rateLimitOverride,
    expiresAt: record.expiresAt,
    monitor: monitor || undefined,
    upstreams: upstreams ? record.upstreams : undefined,
    monthlyTokens: record.monthlyTokens ?? undefined,
  };
  tx.record(caller, { action, ...about.key(record), details });
  return { ...record, key };
}
