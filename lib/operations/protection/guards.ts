// A client is guarded if it is protected, or if a protected client includes it. Either way its values reach those programs.
import type { Sql } from '@/lib/store/db/database';
import { selectAmong } from '@/lib/store/db/sql';

export interface Guard {
  id: string;
  name: string;
  /** The row by which it includes the client, or null if it is that client. */
  includeId: string | null;
}

/** The protected clients that a change to this one reaches. */
export function guardsOf(sql: Sql, { id }: { id: string }): Promise<Guard[]> {
  return sql.all<Guard>(
    `SELECT id, name, NULL AS "includeId" FROM clients WHERE id = ? AND protected = TRUE UNION ALL
     SELECT p.id, p.name, i.id FROM includes i JOIN clients p ON p.id = i.client_id
     WHERE i.included_id = ? AND p.protected = TRUE`,
    [id, id],
  );
}

export async function guardedAmong(sql: Sql, names: string[]): Promise<string[]> {
  const rows = await selectAmong<{ name: string }>(
    sql,
    'SELECT c.name FROM clients c',
    ['c.name', [...new Set(names)]],
    [
      `c.protected = TRUE OR EXISTS (SELECT 1 FROM includes i JOIN clients p ON p.id = i.client_id
         WHERE i.included_id = c.id AND p.protected = TRUE)`,
    ],
  );
  return rows.map(({ name }) => name);
}
