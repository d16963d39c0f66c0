import { KeywardError } from '@/lib/base/errors';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { PersonalValue, Sql, SqlTime } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { sealedSettings } from '@/lib/store/keyring/sealed-settings';
import type { Caller } from '@/lib/store/rights/caller';

/** Whose values, and in which client. */
export type Owner = Pick<PersonalValue, 'userId' | 'clientId'>;
type Place = Owner & { name: string };
export type PersonalRow = Place & Pick<PersonalValue, 'id' | 'content'> & { updatedAt: SqlTime };

/** Its place is sealed with it, so that no change to the database can hand it to another user or name. */
export const personalContent = sealedSettings<'personalValue', Place & { value: string }, PersonalRow>(
  'personalValue',
  ({ name }) => `Your personal value of ${name}`,
  (content, row) => content.userId === row.userId && content.clientId === row.clientId && content.name === row.name,
);

/** Personal values apply to a personal key and its children. The dashboard gives the shared ones, even to their owner. */
export function appliesTo(caller: Caller, client: { id: string }, wanted = true): Owner | undefined {
  return wanted && caller.kind === 'user' && caller.shortKeyId ? { userId: caller.id, clientId: client.id } : undefined;
}

const OWNED = 'FROM personal_values WHERE user_id = ? AND client_id = ?';

/** By name. One user's values in one client are few and small, so they are read all at once. */
export async function personalRows(sql: Sql, { userId, clientId }: Owner): Promise<PersonalRow[]> {
  const text = `SELECT id, name, content, updated_at AS "updatedAt" ${OWNED} ORDER BY name`;
  const rows = await sql.all<Omit<PersonalRow, keyof Owner>>(text, [userId, clientId]);
  // Whose a row is follows from its envelope, and not from the database's word that it matched.
  return rows.map((row) => ({ ...row, userId, clientId }));
}

/** It changes with any of them, and is empty for none. */
export function markOf(rows: { id: string }[]): string {
  const ids = rows.map(({ id }) => id).sort();
  return ids.length > 0 ? sha256Hex(ids.join()).slice(0, 16) : '';
}

export async function findMark(sql: Sql, { userId, clientId }: Owner): Promise<string> {
  return markOf(await sql.all<{ id: string }>(`SELECT id ${OWNED}`, [userId, clientId]));
}

export function personalPlaintext(keyring: Keyring, row: PersonalRow): string {
  const content = personalContent.plaintextOrNone(keyring, row);
  if (content) return content.value;
  throw new KeywardError(
    'does_not_decrypt',
    `Your personal value of ${row.name} does not decrypt. Set it again, or delete it.`,
  );
}
