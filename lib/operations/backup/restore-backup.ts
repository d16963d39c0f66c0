import { KeywardError } from '@/lib/base/errors';
import type { Database, SqlValue } from '@/lib/store/db/database';
import { markRestored, markRestoring } from '@/lib/store/db/ledger';
import { migrate, migrations } from '@/lib/store/db/migrate';
import { insertRows } from '@/lib/store/db/sql';
import { findSealedKeyring } from '@/lib/store/keyring/keyring-storage';
import type { Backup } from './backup-file';

/** Builds the schema as it was when the backup was made and fills it in one transaction. Opening it migrates the rest. */
export async function restoreBackup(
  db: Database,
  backup: Backup,
  { onProgress, onEmpty }: { onProgress?: (done: number, total: number) => void; onEmpty?: () => Promise<void> } = {},
): Promise<void> {
  const { migration, tables } = backup.header;
  const known = migrations.findIndex(({ name }) => name === migration) + 1;
  if (await findSealedKeyring(db.sql))
    throw new KeywardError(
      'conflict',
      `The ${db.description} is not empty. Restore into an empty database; nothing was changed.`,
    );
  await onEmpty?.();
  await migrate(db, migrations.slice(0, known));
  await db.transaction(({ sql }) => markRestoring(sql, true));

  let done = 0;
  await db.transaction(async ({ sql }) => {
    for await (const { table, rows } of backup.batches()) {
      const columns = tables.find(({ name }) => name === table)?.columns ?? [];
      const names = columns.map(({ name }) => name);
      if (![table, ...names].every((name) => /^\w+$/.test(name)))
        throw new KeywardError(
          'invalid_input',
          'The backup names a table or column that cannot exist. Nothing was restored.',
        );
      const values = rows.map((row) =>
        row.map((cell, at): SqlValue =>
          columns[at]?.type === 'DateTime' && cell !== null ? new Date(Number(cell)) : cell,
        ),
      );
      await insertRows(sql, table, names, values);
      onProgress?.((done += rows.length), backup.rows);
    }
    await markRestoring(sql, false);
    await markRestored(sql, { madeAt: backup.header.createdAt, rows: backup.rows });
  });
}
