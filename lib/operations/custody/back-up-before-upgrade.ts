import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { KeywardError } from '@/lib/base/errors';
import { makeFolderLike, makePrivateFolder } from '@/lib/base/files';
import { SECOND } from '@/lib/base/time';
import { backupFolder } from '@/lib/operations/backup/backup-folder';
import { backupName } from '@/lib/operations/backup/backup-names';
import { checkBackup } from '@/lib/operations/backup/check-backup';
import { noteUnrecordedBackup } from '@/lib/operations/backup/unrecorded-backups';
import { writeBackup } from '@/lib/operations/backup/write-backup';
import type { Sql } from '@/lib/store/db/database';
import { explainToOperator } from '@/lib/store/db/errors';
import { findUnrecordedRestore } from '@/lib/store/db/ledger';
import { formatToUpgrade } from '@/lib/store/db/migrate';
import type { Store } from '@/lib/store/store';

/** A database server ends a transaction that is silent for long, and the lock with it. */
async function keepingAwake<T>(sql: Sql, work: Promise<T>): Promise<T> {
  const done = work.then(Boolean, Boolean);
  while (!(await Promise.race([done, sleep(SECOND / 2)]))) await sql.all('SELECT 1 AS one');
  return work;
}

/**
 * Call it under the lock for migrations. The file has the tables as they are, so the release that wrote them restores
 * it. Data that has just come from a backup needs none.
 */
export async function backUpBeforeUpgrade(
  parts: Pick<Store, 'config' | 'site' | 'log' | 'masterKey' | 'keyring'>,
  sql: Sql,
): Promise<{ file: string; flawed: boolean } | undefined> {
  const from = await formatToUpgrade(sql);
  if (!from || (await findUnrecordedRestore(sql))) return undefined;
  const { default: formats } = await import('@/lib/store/db/generated/formats.json');
  const [folder, now] = [backupFolder(parts), new Date()];
  const named = (flawed?: boolean): string => path.join(folder, backupName(parts.keyring, now, 'upgrade', flawed));
  try {
    const format = formats.find(({ migration }) => migration === from);
    if (!format) throw new KeywardError('internal', `The tables of ${from} are not known.`);
    makePrivateFolder(parts.site.dataDir);
    makeFolderLike(folder, parts.site.dataDir);
    const { file } = await writeBackup(parts, named(), {
      format,
      snapshot: (work) => work(sql),
      async approve(partial, made) {
        const { problem } = await keepingAwake(sql, checkBackup(partial, parts.masterKey));
        noteUnrecordedBackup(parts, made);
        return named(problem !== null);
      },
    });
    parts.log.warn({}, `Upgrading the stored data. The way back to the earlier release is the backup ${file}.`);
    return { file, flawed: file !== named() };
  } catch (cause) {
    throw new KeywardError(
      'refused',
      `The stored data needs an upgrade, and the backup that must come first failed, so nothing was changed. ${explainToOperator(cause)} To write it elsewhere, set backup.folder.`,
    );
  }
}
