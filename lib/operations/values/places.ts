import { chunks } from '@/lib/base/async';
import { pace } from '@/lib/base/pace';
import type { Sql } from '@/lib/store/db/database';
import { indexedBy, selectAmong } from '@/lib/store/db/sql';
import { NO_VALUE } from '@/lib/store/keyring/digests';
import { fillingsWith, IN_FORCE } from './fillings';

/** Where a value is current. An included secret is at its home, unless it is a template that gives something else. */
export interface Placed {
  digest: string;
  clientId: string;
  name: string;
  /** Of a template. */
  homeId?: string;
}

/** The places of any number of values, in slices. */
export async function* walkPlaces(sql: Sql, digests: string[]): AsyncGenerator<Placed[]> {
  const values = digests.filter((digest) => digest !== NO_VALUE);
  yield await fillingsWith(sql, ['digest', values], IN_FORCE);
  const start = `SELECT digest, client_id AS "clientId", name FROM secrets ${indexedBy(sql, 'secrets_digest_deleted_at_client_id_name_idx')}`;
  for (const some of chunks(values, 2000)) {
    yield await selectAmong<Placed>(sql, start, ['digest', some], ['deleted_at IS NULL']);
    await pace();
  }
}

export async function placesOf(sql: Sql, digests: string[]): Promise<Placed[]> {
  const slices: Placed[][] = [];
  for await (const places of walkPlaces(sql, digests)) slices.push(places);
  return slices.flat();
}

/** The secrets that are marked as not sensitive, each as `<client id>/<name>`. */
export async function findSettings(sql: Sql): Promise<Set<string>> {
  const text = 'SELECT client_id AS "clientId", name FROM secrets WHERE not_sensitive = ?';
  return new Set((await sql.all<Placed>(text, [true])).map(homePlaceOf));
}

export const homePlaceOf = ({ clientId, homeId = clientId, name }: Omit<Placed, 'digest'>): string =>
  `${homeId}/${name}`;
