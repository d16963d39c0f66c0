// What is known of the files in the backup folder. A file counts as checked only while it is as it was then.
import fs from 'node:fs/promises';
import path from 'node:path';
import { fileError } from '@/lib/base/files';
import type { BackupFile } from '@/lib/store/db/database';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { hashOf, ownBackups, stampOf } from './backup-folder';
import { surplusOf } from './backup-names';
import { scheduleId } from './backup-status';

export async function knownFiles(store: Store): Promise<Map<string, BackupFile>> {
  const rows = await store.db.orm.backupFile.findMany({ orderBy: { id: 'desc' } });
  return new Map(rows.map((row) => [row.id, row]));
}

export const isAsChecked = (row: BackupFile): boolean => row.state === 'checked' || row.state === 'flawed';

/** For a file that has just been read back. */
export async function noteChecked(store: Store, file: string, flawed: boolean): Promise<void> {
  const found = await fs.stat(file);
  const data = {
    id: path.basename(file),
    scheduleId: scheduleId(store),
    state: flawed ? 'flawed' : 'checked',
    bytes: found.size,
    sha256: await hashOf(file),
    stamp: stampOf(found),
  };
  await write(store, (tx) => tx.orm.backupFile.create({ data }));
}

/** Reads files again. Of `all`, that finds damage which left no trace. Of the `touched`, it clears one that was only moved. */
export async function checkAgain(store: Store, which: 'all' | 'touched', stopping?: AbortSignal): Promise<void> {
  const known = await knownFiles(store);
  if (known.size === 0) return;
  for (const { name: id, path: file, stamp, flawed } of await ownBackups(store)) {
    if (stopping?.aborted) return;
    const row = known.get(id);
    if (!row || row.state === 'old_key' || (which === 'touched' && row.stamp === stamp)) continue;
    const isSame = (await hashOf(file).catch(() => '')) === row.sha256;
    const data = { stamp, state: !isSame ? 'changed' : flawed ? 'flawed' : 'checked' };
    if (data.stamp !== row.stamp || data.state !== row.state)
      await write(store, (tx) => tx.orm.backupFile.updateMany({ where: { id }, data }));
  }
}

/** One that someone else has removed is listed as gone, until its turn would have come. */
export async function removeSurplus(store: Store, newest: string): Promise<void> {
  const { keep } = store.config.backup;
  const files = await ownBackups(store);
  const surplus = new Set(surplusOf(files, newest, keep));
  for (const { path: file } of files.filter(({ name }) => surplus.has(name)))
    await fs.rm(file, { force: true }).catch((cause: unknown) => {
      throw fileError('remove', file, cause);
    });
  const present = new Set(files.map(({ name }) => name));
  const rows = [...(await knownFiles(store)).values()].filter((row) => row.scheduleId === scheduleId(store));
  const past = rows.filter(({ id }, at) => surplus.has(id) || (at >= keep && !present.has(id)));
  if (past.length > 0)
    await write(store, async ({ orm }) => {
      for (const { id } of past) await orm.backupFile.deleteMany({ where: { id } });
    });
}
