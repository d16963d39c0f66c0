import type { Filling, Sql } from '@/lib/store/db/database';
import { withoutAbsent } from '@/lib/store/db/scan';
import { type Condition, type List, selectAmong } from '@/lib/store/db/sql';

export type FillingRow = Omit<Filling, 'inForce'> & { inForce: boolean | number | null };

export const IN_FORCE: Condition = ['in_force = ?', true];

const SELECT = `SELECT id, client_id AS "clientId", home_id AS "homeId", name, version, in_force AS "inForce", digest, sketch,
  written, parts, places FROM fillings`;

export async function fillingsWith(sql: Sql, list: List, ...others: Condition[]): Promise<FillingRow[]> {
  return selectAmong(sql, SELECT, await withoutAbsent(sql, 'fillings', list), ...others);
}

/** The secrets that went into it. `place` is `<client id>/<name>`. */
export function partsOf({ parts, places }: FillingRow): { digest: string; place: string }[] {
  const digests = parts.split(',');
  return places ? places.split(',').map((place, at) => ({ place, digest: digests[at] ?? '' })) : [];
}

/** Offers each filling until `take` has accepted it, or accepts no more. Templates nest, so one may lead to another. */
export function spreadThrough(fillings: FillingRow[], take: (filling: FillingRow) => boolean): void {
  for (let left = fillings, before = Infinity; left.length < before;) {
    before = left.length;
    left = left.filter((filling) => !take(filling));
  }
}
