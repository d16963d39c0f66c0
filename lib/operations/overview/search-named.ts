import { containing } from '@/lib/store/db/sql';
import type { Caller } from '@/lib/store/rights/caller';
import { reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';

export interface Named {
  kind: string;
  name: string;
  href: string;
}

interface Row {
  id: string;
  name: string;
  /** A source's client, or a user's address. */
  other: string;
}

/** For a kind's `menu`. `rows` is a query that gives the three columns. */
export function findByName(rows: string, href: (row: Row) => string) {
  return async ({ db }: Store, search: string, limit: number): Promise<Omit<Named, 'kind'>[]> => {
    const matching = await db.sql.all<Row>(
      `SELECT id, name, other FROM (${rows}) named
       WHERE LOWER(name) LIKE ? ESCAPE '!' OR other LIKE ? ESCAPE '!' ORDER BY name LIMIT ${limit}`,
      [containing(search), containing(search)],
    );
    return matching.map((row) => ({ name: row.name, href: href(row) }));
  };
}

/** What belongs to the whole installation, for callers who may see all of its kind. */
export async function searchNamed(store: Store, caller: Caller, search: string, limit: number): Promise<Named[]> {
  const found: Named[] = [];
  for (const { menu } of store.kinds.flatMap(({ targets }) => Object.values(targets)))
    if (menu && (await reachOf(store, caller, menu.needs)).whole)
      for (const one of await menu.find(store, search, limit)) found.push({ kind: menu.label, ...one });
  return found;
}
