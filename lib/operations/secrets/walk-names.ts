import { setImmediate as breathe } from 'node:timers/promises';
import type { Sql } from '@/lib/store/db/database';
import { containing, where } from '@/lib/store/db/sql';
import { SLICE } from './client-view';

/** The names that any of these clients stores, in order and in slices. Other requests get their turn between two. */
export async function* walkNames(
  sql: Sql,
  clients: { id: string }[],
  { cursor = '', search }: { cursor?: string; search?: string },
  slice = SLICE,
): AsyncGenerator<string[]> {
  const ids = new Set(clients.map(({ id }) => id));
  for (let after: string | undefined = cursor; after !== undefined; await breathe()) {
    const found = new Set<string>();
    for (const id of ids) {
      const [conditions, parameters] = where(
        ['client_id = ? AND deleted_at IS NULL AND name > ?', id, after],
        search && ["lower(name) LIKE ? ESCAPE '!'", containing(search)],
      );
      const text = `SELECT name FROM secrets ${conditions} ORDER BY name LIMIT ${slice}`;
      for (const { name } of await sql.all<{ name: string }>(text, parameters)) found.add(name);
    }
    const names = [...found].sort().slice(0, slice);
    if (names.length > 0) yield names;
    after = names[slice - 1];
  }
}
