// The fallback copies that a project file asks for. They are in the user's own folder, never where that file says.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { attempt } from '@/lib/base/errors';
import { fileError } from '@/lib/base/files';
import { HOUR } from '@/lib/base/time';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import { LIMITS } from '@/lib/pure/schemas/limits';

function cacheFolder(): string {
  const named = process.platform === 'win32' ? process.env.LOCALAPPDATA : process.env.XDG_CACHE_HOME;
  const usual = path.join(os.homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return path.join(named && path.isAbsolute(named) ? named : usual, 'keyward');
}

const PREFIX = 'copies-';
const short = (text: string): string => sha256Hex(text).slice(0, 16);
const folderFor = (url: string): string => path.join(cacheFolder(), PREFIX + short(url));

/** Each key has its own, so that the refusal of a lent one does not delete its lender's. */
export function cachedCopy(url: string, { key, client }: { key: string; client: string }): string {
  const folder = folderFor(url);
  // Those of keys that have been replaced would pile up.
  for (const file of attempt(() => fs.readdirSync(folder).map((name) => path.join(folder, name))) ?? [])
    attempt(() => Date.now() - fs.statSync(file).mtimeMs > LIMITS.fallbackHours * HOUR && fs.rmSync(file));
  return path.join(folder, `${short(`${client}/${key}`)}.copy`);
}

/** Those of one server, or of all. Returns how many there were. */
export function removeCachedCopies(url?: string): number {
  const all = (attempt(() => fs.readdirSync(cacheFolder())) ?? []).filter((name) => name.startsWith(PREFIX));
  const folders = all
    .map((name) => path.join(cacheFolder(), name))
    .filter((folder) => !url || folder === folderFor(url));
  let count = 0;
  for (const folder of folders)
    try {
      count += fs.readdirSync(folder).length;
      fs.rmSync(folder, { recursive: true });
    } catch (cause) {
      throw fileError('delete', folder, cause);
    }
  return count;
}
