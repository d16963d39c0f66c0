import { isPlainlySetting } from '@/lib/pure/values/settings';
import type { Secret } from '@/lib/store/db/database';
import { selectAmong } from '@/lib/store/db/sql';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Transaction } from '@/lib/store/transaction';

/** The plain settings among a file's values that the client will store itself, and has not marked yet. */
export async function offerSettings(
  { sql }: Transaction,
  client: KnownClient,
  plaintexts: Map<string, string>,
  written: string[],
): Promise<string[]> {
  const plain = [...plaintexts].filter((pair) => isPlainlySetting(...pair)).map(([name]) => name);
  const own = await selectAmong<Pick<Secret, 'name' | 'notSensitive'>>(
    sql,
    'SELECT name, not_sensitive AS "notSensitive" FROM secrets',
    ['name', plain],
    ['client_id = ? AND deleted_at IS NULL', client.id],
  );
  const unmarked = new Set(written);
  for (const { name, notSensitive } of own)
    if (notSensitive) unmarked.delete(name);
    else unmarked.add(name);
  return plain.filter((name) => unmarked.has(name));
}
