import type { Sql } from '@/lib/store/db/database';
import { selectAmong } from '@/lib/store/db/sql';

/** These actors, the keys that they have issued, those that were made with one of those, and so on. */
export async function withTheirKeys(sql: Sql, first: string[]): Promise<string[]> {
  const actors = new Set(first);
  for (let makers = first; makers.length > 0;) {
    const made = await selectAmong<{ id: string }>(sql, 'SELECT id FROM "keys"', ['made_by', makers]);
    makers = made.map(({ id }) => `key:${id}`).filter((actor) => !actors.has(actor));
    for (const actor of makers) actors.add(actor);
  }
  return [...actors];
}
