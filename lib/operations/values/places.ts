import type { Sql } from '@/lib/store/db/database';
import { indexedBy, type List, selectAmong } from '@/lib/store/db/sql';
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

export async function placesOf(sql: Sql, digests: string[]): Promise<Placed[]> {
  const list: List = ['digest', digests.filter((digest) => digest !== NO_VALUE)];
  const start = `SELECT digest, client_id AS "clientId", name FROM secrets ${indexedBy(sql, 'secrets_digest_deleted_at_client_id_name_idx')}`;
  const plain = await selectAmong<Placed>(sql, start, list, ['deleted_at IS NULL']);
  return plain.concat(await fillingsWith(sql, list, IN_FORCE));
}

/** The secrets that are marked as not sensitive, each as `<client id>/<name>`. */
export async function findSettings(sql: Sql): Promise<Set<string>> {
  const text = 'SELECT client_id AS "clientId", name FROM secrets WHERE not_sensitive = ?';
  return new Set((await sql.all<Placed>(text, [true])).map(homePlaceOf));
}

export const homePlaceOf = ({ clientId, homeId = clientId, name }: Omit<Placed, 'digest'>): string =>
  `${homeId}/${name}`;
