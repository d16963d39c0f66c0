import type { Secret, Sql } from '@/lib/store/db/database';

/**
 * The versions of a secret that have the same value as this one. An undo, a restore or saving the same text again makes
 * a new version, and leaves a leaked value in use.
 */
export async function sameVersions(
  sql: Sql,
  { clientId, name, version }: Pick<Secret, 'clientId' | 'name' | 'version'>,
): Promise<Set<number>> {
  const from = 'FROM client_secrets WHERE client_id = ? AND name = ?';
  const text = `SELECT version ${from} AND digest = (SELECT digest ${from} AND version = ?)`;
  const rows = await sql.all<{ version: number }>(text, [clientId, name, clientId, name, version]);
  return new Set([version, ...rows.map((row) => row.version)]);
}
