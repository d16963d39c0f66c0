import type { Secret } from '@/lib/store/db/database';
import { selectAmong, updateColumn } from '@/lib/store/db/sql';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Transaction } from '@/lib/store/transaction';

/** Gives a file's notes to the client's own secrets that have none, and returns their names. A note has no history. */
export async function fillNotes(
  { sql }: Transaction,
  client: KnownClient,
  notes: Map<string, string>,
  written: string[],
): Promise<string[]> {
  const own = await selectAmong<Pick<Secret, 'id' | 'name' | 'note'>>(
    sql,
    'SELECT id, name, note FROM secrets',
    ['name', [...notes.keys()]],
    ['client_id = ? AND deleted_at IS NULL', client.id],
  );
  const bare = own.filter(({ note }) => !note);
  await updateColumn(
    sql,
    'secrets',
    'note',
    bare.map(({ id, name }) => [id, notes.get(name) ?? '']),
  );
  // A dry run may not have written its secrets.
  const filled = new Set(written);
  for (const { name, note } of own)
    if (note) filled.delete(name);
    else filled.add(name);
  return [...notes.keys()].filter((name) => filled.has(name));
}
