import { iso } from '@/lib/base/time';
import { whereActive } from '@/lib/operations/keys/key-record';
import type { Role, UserRecord } from '@/lib/pure/schemas/users';
import type { User } from '@/lib/store/db/database';
import { allow } from '@/lib/store/rights/allow';
import type { Caller, UserCaller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

export function toUserRecord(user: User): UserRecord {
  return {
    id: user.id,
    name: user.name,
    email: user.email,
    role: user.role as Role,
    status: user.disabledAt ? 'disabled' : (user.passwordHash ?? user.oidcSubject) ? 'active' : 'invited',
    secondFactor: user.secondFactorId !== null,
    lastSignInAt: iso(user.lastSignInAt),
    inviteExpiresAt: iso(user.inviteExpiresAt),
  };
}

/** Oldest first: all of them, or at most `take` after an id. */
export async function listUsers(
  store: Store,
  caller: Caller,
  { cursor, take }: { cursor?: string; take?: number } = {},
): Promise<UserRecord[]> {
  await allow(store, caller, 'user.view');
  return (await store.db.orm.user.findMany({ where: { id: { gt: cursor } }, orderBy: { id: 'asc' }, take })).map(
    toUserRecord,
  );
}

export async function countKeysIssuedBy(store: Store, caller: Caller, { id }: { id: string }): Promise<number> {
  await allow(store, caller, 'key.view');
  return store.db.orm.apiKey.count({ where: { issuedBy: id, ...whereActive() } });
}

export async function hasOtherUsers(store: Store, caller: UserCaller): Promise<boolean> {
  await allow(store, caller, 'user.view');
  const where = { id: { not: caller.id }, disabledAt: null };
  return (await store.db.orm.user.findFirst({ where, select: { id: true } })) !== null;
}
