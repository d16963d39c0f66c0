import { whereActive, WITH_CLIENT } from '@/lib/operations/keys/key-record';
import { revokeRow } from '@/lib/operations/keys/revoke-key';
import type { Role } from '@/lib/pure/schemas/users';
import { allow, requireRecentSignIn } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { findUser, requireAnAdminLeft } from './find-user';

export async function changeRole(
  store: Store,
  caller: Caller,
  { id, role }: { id: string; role: Role },
): Promise<void> {
  await allow(store, caller, 'user.role');
  requireRecentSignIn(caller);
  await write(store, async (tx) => {
    const user = await findUser(tx.orm, id);
    if (user.role === role) return;
    await tx.orm.user.update({ where: { id }, data: { role } });
    await requireAnAdminLeft(tx);
    tx.record(caller, { action: 'user.role', ...about.user(user), details: { role: `${user.role} → ${role}` } });
  });
}

export async function disableUser(
  store: Store,
  caller: Caller,
  { id, revokeKeys }: { id: string; revokeKeys: boolean },
): Promise<void> {
  await allow(store, caller, 'user.disable');
  await write(store, async (tx) => {
    const user = await findUser(tx.orm, id);
    await tx.orm.user.update({ where: { id }, data: { disabledAt: tx.now, inviteHash: null, inviteExpiresAt: null } });
    await requireAnAdminLeft(tx);
    await tx.orm.session.deleteMany({ where: { userId: id } });
    const keys = revokeKeys
      ? await tx.orm.apiKey.findMany({ where: { issuedBy: id, ...whereActive() }, include: WITH_CLIENT })
      : [];
    for (const key of keys) await revokeRow(tx, caller, key, 'issuer_disabled');
    tx.record(caller, { action: 'user.disable', ...about.user(user), details: { revokedKeys: keys.length } });
  });
}

export async function enableUser(store: Store, caller: Caller, { id }: { id: string }): Promise<void> {
  await allow(store, caller, 'user.enable');
  requireRecentSignIn(caller);
  await write(store, async (tx) => {
    const user = await findUser(tx.orm, id);
    await tx.orm.user.update({ where: { id }, data: { disabledAt: null } });
    tx.record(caller, { action: 'user.enable', ...about.user(user) });
  });
}
