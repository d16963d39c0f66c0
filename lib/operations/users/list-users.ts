import { iso } from '@/lib/base/time';
import { toKeyRecord, whereActive, WITH_CLIENT } from '@/lib/operations/keys/key-record';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import type { Role, UserRecord } from '@/lib/pure/schemas/users';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import type { Store } from '@/lib/store/store';

export async function listUsers(store: Store, caller: Caller): Promise<UserRecord[]> {
  await allow(store, caller, 'user.view');
  const rows = await store.db.orm.user.findMany({
    orderBy: { id: 'asc' },
    include: { secondFactor: { select: { confirmedAt: true } } },
  });
  return rows.map((user) => ({
    id: user.id,
    name: user.name,
    email: user.email,
    role: user.role as Role,
    status: user.disabledAt ? 'disabled' : (user.passwordHash ?? user.oidcSubject) ? 'active' : 'invited',
    secondFactor: Boolean(user.secondFactor?.confirmedAt),
    lastSignInAt: iso(user.lastSignInAt),
  }));
}

/** The active keys that a user has seen, because they issued them. */
export async function listKeysIssuedBy(store: Store, caller: Caller, { id }: { id: string }): Promise<KeyRecord[]> {
  await allow(store, caller, 'key.view');
  const rows = await store.db.orm.apiKey.findMany({
    where: { issuedBy: id, ...whereActive() },
    include: WITH_CLIENT,
    orderBy: { id: 'desc' },
  });
  return rows.map(toKeyRecord);
}
