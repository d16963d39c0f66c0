// A scheduled backup's name carries a mark of its installation, so that Keyward removes no file but its own.
import fs from 'node:fs/promises';
import path from 'node:path';
import { hmacText } from '@/lib/pure/crypto/hash';
import { auditKeyFor } from '@/lib/store/keyring/keyring';
import type { Store } from '@/lib/store/store';
import { opensWith } from './backup-file';

export interface BackupFile {
  name: string;
  madeAt: string;
  bytes: number;
  /** An envelope in it did not decrypt when it was read back. */
  flawed: boolean;
}

const NAME = /^keyward-(\d{4}-\d\d-\d\d)T(\d\d)(\d\d)(\d\d\.\d{3})Z-([0-9a-f]{8})(-flawed)?\.backup$/;

/** The first audit key outlasts every rotation and restore. */
const markOf = ({ keyring }: Store): string => hmacText(auditKeyFor(keyring, 1), 'backup folder', 'hex').slice(0, 8);

export function backupFolder({ config, site }: Store): string | undefined {
  return config.backup && path.resolve(site.dataDir, config.backup.folder);
}

export function backupName(store: Store, madeAt: Date, flawed = false): string {
  return `keyward-${madeAt.toISOString().replaceAll(':', '')}-${markOf(store)}${flawed ? '-flawed' : ''}.backup`;
}

const namesIn = (folder: string): Promise<string[]> => fs.readdir(folder).catch(() => []);

/** Newest first. */
export async function ownBackups(store: Store, folder: string): Promise<BackupFile[]> {
  const files: BackupFile[] = [];
  const own = markOf(store);
  for (const name of (await namesIn(folder)).sort().reverse()) {
    const [, day, hour, minute, second, mark, flawed] = NAME.exec(name) ?? [];
    const found = mark === own && (await fs.lstat(path.join(folder, name)).catch(() => undefined));
    if (found && found.isFile())
      files.push({ name, madeAt: `${day}T${hour}:${minute}:${second}Z`, bytes: found.size, flawed: Boolean(flawed) });
  }
  return files;
}

/** Every file of the backup folder that this key opens, whoever put it there. */
export async function backupsUnder(store: Store, masterKey: string): Promise<string[]> {
  const folder = backupFolder(store);
  const opened: string[] = [];
  if (!folder) return [];
  for (const file of (await namesIn(folder)).sort().map((name) => path.join(folder, name)))
    if ((await fs.stat(file).catch(() => undefined))?.isFile() && (await opensWith(file, masterKey))) opened.push(file);
  return opened;
}
