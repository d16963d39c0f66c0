import type { GrantSubject } from '@/lib/pure/schemas/access';
import { among, anyOf, where } from '@/lib/store/db/sql';
import { selectSigned } from '@/lib/store/keyring/signed-columns';
import type { Store } from '@/lib/store/store';
import type { HeldGrant, KnownCaller } from './caller';
import { keepGenuine } from './signed-rows';

async function groupsOf(store: Store, userId: string): Promise<string[]> {
  const { sql } = store.db;
  const rows = await selectSigned(sql, 'membership', 'WHERE r.user_id = ?', [userId]);
  const joined = (await keepGenuine(store, 'membership', rows)).filter((row) => row.userId === userId);
  if (joined.length === 0) return [];
  const groups = await selectSigned(
    sql,
    'group',
    ...where(
      among(
        'r.id',
        joined.map(({ groupId }) => groupId),
      ),
    ),
  );
  const genuine = new Set((await keepGenuine(store, 'group', groups)).map(({ id }) => id));
  return joined.map(({ groupId }) => groupId).filter((id) => genuine.has(id));
}

/** The genuine grants of a group, a key, a trust, or a user and their groups, oldest first. Expired ones are among them. */
export async function readGrantsOf(store: Store, kind: GrantSubject['kind'], id: string): Promise<HeldGrant[]> {
  const groups = new Set<string | null>(kind === 'user' ? await groupsOf(store, id) : []);
  const [conditions, parameters] = where(anyOf([`r.${kind}_id = ?`, id], among('r.group_id', [...groups])));
  const rows = await selectSigned(store.db.sql, 'grant', `${conditions} ORDER BY r.id`, parameters);
  // Whose a row is follows from its signed fields, and not from the database's word that it matched.
  return (await keepGenuine(store, 'grant', rows)).filter((row) => row[`${kind}Id`] === id || groups.has(row.groupId));
}

export function grantsOf(store: Store, caller: KnownCaller): Promise<HeldGrant[]> {
  return (caller.grants ??= readGrantsOf(store, caller.kind, caller.id));
}
