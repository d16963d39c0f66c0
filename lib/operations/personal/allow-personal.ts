import { KeywardError } from '@/lib/base/errors';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { ClientSubject } from '@/lib/store/chain/event';
import { allowOnClient, refuse } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { ClientState } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import type { Owner } from './personal-row';

/** Why the caller can change no personal value, whatever the client. */
export function whyNotPersonal(caller: Caller, changes = true): string | undefined {
  if (caller.kind !== 'user') return 'Only a person has personal values. Run "keyward login --browser".';
  if (changes && caller.loan && caller.loan.level !== 'write')
    return 'A lent key changes personal values only if it was lent with the level write.';
  return undefined;
}

/** Whoever may read a client has personal values in it. No right reaches those of another user. */
export async function allowPersonal(
  store: Store,
  caller: Caller,
  action: Extract<AuditAction, `personal.${string}`>,
  subject: ClientSubject,
): Promise<{ client: ClientState; owner: Owner }> {
  const client = await allowOnClient(store, caller, action, subject);
  const why = whyNotPersonal(caller, action !== 'personal.read');
  if (caller.kind === 'user' && !why) return { client, owner: { userId: caller.id, clientId: client.id } };
  return refuse(store, caller, { ...subject, action }, new KeywardError('forbidden', why ?? ''));
}
