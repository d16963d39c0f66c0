import type { Admitted } from '@/lib/operations/keys/gate';
import type { Identity } from '@/lib/pure/schemas/logins';
import { actorOf, nameOf, type KnownCaller } from '@/lib/store/rights/caller';
import { toLoanRecord } from '@/lib/store/rights/loan';
import { opensProtected } from '@/lib/store/rights/protected-reads';

function kindOfKey({ kind, shortKeyId, loan }: KnownCaller): Identity['key'] {
  if (loan) return 'lent';
  if (kind === 'user') return 'personal';
  return shortKeyId ? 'short-lived' : 'issued';
}

/** Any key that passes the gate may ask. It learns only of itself. */
export function whoAmI({ caller, expiresAt }: Pick<Admitted, 'caller' | 'expiresAt'>): Identity {
  return {
    actor: actorOf(caller).actor,
    name: nameOf({ ...caller, loan: undefined }),
    key: kindOfKey(caller),
    role: caller.kind === 'user' ? caller.role : caller.kind === 'key' ? caller.tier : null,
    client: caller.kind === 'key' ? caller.client : null,
    loan: caller.loan ? toLoanRecord(caller.loan) : null,
    ...(opensProtected(caller) && { protectedUntil: caller.protectedUntil.toISOString() }),
    expiresAt: expiresAt === null ? null : new Date(expiresAt).toISOString(),
  };
}
