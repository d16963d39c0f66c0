import { KeywardError } from '@/lib/base/errors';
import type { Sql } from '@/lib/store/db/database';
import type { KnownClient } from '@/lib/store/rights/find-client';

/** The secrets of a client that a source writes, each with that source's name. */
export async function sourceSecrets(sql: Sql, clientId: string): Promise<Map<string, string>> {
  const rows = await sql.all<{ name: string; username_secret: string; password_secret: string }>(
    'SELECT name, username_secret, password_secret FROM sources WHERE client_id = ?',
    [clientId],
  );
  return new Map(rows.flatMap((row) => [row.username_secret, row.password_secret].map((secret) => [secret, row.name])));
}

export async function refuseSourceSecrets(sql: Sql, client: KnownClient, names: string[]): Promise<void> {
  const kept = await sourceSecrets(sql, client.id);
  const name = names.find((one) => kept.has(one));
  if (name === undefined) return;
  throw new KeywardError(
    'conflict',
    `${name} belongs to the source ${kept.get(name)} of ${client.name}, so only a password rotation changes it. Nothing was changed. An admin can rotate or delete the source.`,
  );
}
