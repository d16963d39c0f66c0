import { createHash } from 'node:crypto';
import { createReadStream, type Stats } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import type { Store } from '@/lib/store/store';
import { opensWith } from './backup-file';
import { markOf, readNames, type Named } from './backup-names';

export interface FoundFile extends Named {
  path: string;
  bytes: number;
  /** It differs after any write. */
  stamp: string;
}

export function backupFolder({ config, site }: Pick<Store, 'config'> & { site: { dataDir: string } }): string {
  return path.resolve(site.dataDir, config.backup.folder);
}

export const namesIn = (folder: string): Promise<string[]> => fs.readdir(folder).catch(() => []);

export const stampOf = ({ size, mtimeMs, ctimeMs }: Stats): string => [size, mtimeMs, ctimeMs].join();

export async function hashOf(bytes: string | AsyncIterable<Buffer>): Promise<string> {
  const hash = createHash('sha256');
  for await (const piece of typeof bytes === 'string' ? createReadStream(bytes) : bytes) hash.update(piece as Buffer);
  return hash.digest('hex');
}

/** Newest first. */
export async function ownBackups(store: Store): Promise<FoundFile[]> {
  const files: FoundFile[] = [];
  const folder = backupFolder(store);
  for (const named of readNames(await namesIn(folder), markOf(store.keyring))) {
    const file = path.join(folder, named.name);
    const found = await fs.lstat(file).catch(() => undefined);
    if (found?.isFile()) files.push({ ...named, path: file, bytes: found.size, stamp: stampOf(found) });
  }
  return files;
}

/** Every file of the backup folder that this key opens, whoever put it there. */
export async function backupsUnder(store: Store, masterKey: string): Promise<string[]> {
  const folder = backupFolder(store);
  const opened: string[] = [];
  for (const file of (await namesIn(folder)).sort().map((name) => path.join(folder, name)))
    if ((await fs.stat(file).catch(() => undefined))?.isFile() && (await opensWith(file, masterKey))) opened.push(file);
  return opened;
}
