// A name may have an API key in it, which no event may hold. Holders must still know whose name it was.
import { withoutApiKeys } from '@/lib/base/errors';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { Sql } from '@/lib/store/db/database';

/** In another letter case only most of a key counts, since `disk-cap-threshold` is an ordinary name. */
const KEY = /sk-cap-[A-Z2-7]{8,}|[Ss][Kk]-[Cc][Aa][Pp]-[A-Za-z2-7]{40,}/g;

/** Each key becomes `sk-cap-…` and a short hash, so that two names stay two. */
export const asRecorded = (text: string): string => text.replace(KEY, (key) => `sk-cap-…${sha256Hex(key).slice(0, 8)}`);

/** No name of a client or a secret has that sign of its own. */
export const isAltered = (recorded: string): boolean => recorded.includes('…');

/** How a name may stand in the log. Events from before 0.3.0 have no hash, and cut more. */
export const spellingsInLog = (name: string): string[] => [...new Set([asRecorded(name), withoutApiKeys(name)])];

export interface Place {
  client: string;
  name: string;
}

/** The secrets for which these recorded names may stand. */
async function placesBehind(sql: Sql, { client, name }: Place): Promise<Place[]> {
  const like = (recorded: string): string => recorded.toLowerCase().replace(/….*/, '%');
  const found = await sql.all<Place>(
    `SELECT c.name AS client, s.name FROM clients c JOIN secrets s ON s.client_id = c.id
     WHERE c.name ${isAltered(client) ? 'LIKE' : '='} ? AND lower(s.name) LIKE ?`,
    [like(client), like(name)],
  );
  return found.filter((one) => spellingsInLog(one.client).includes(client) && spellingsInLog(one.name).includes(name));
}

/** Under the names that their secrets really have. One that could mean several is given for each. */
export async function withRealNames<Item extends Place>(sql: Sql, items: Item[]): Promise<Item[]> {
  const real: Item[] = [];
  const known = new Map<string, Place[]>();
  for (const item of items) {
    const recorded = `${item.client}/${item.name}`;
    if (isAltered(recorded) && !known.has(recorded)) known.set(recorded, await placesBehind(sql, item));
    real.push(...(known.get(recorded)?.map((place) => ({ ...item, ...place })) ?? [item]));
  }
  return real;
}
