import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { codeOf, KeywardError } from './errors';
import { decodeText } from './text';

const REASONS: Record<string, string> = {
  ENOENT: 'it does not exist',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of its path is not a folder',
  EEXIST: 'something else has that name',
  EROFS: 'the file system is read-only',
  EBUSY: 'it is a mounted file, which cannot be replaced',
  ENOSPC: 'the disk is full',
};

export function fileError(verb: string, file: string, cause: unknown): KeywardError {
  const code = codeOf(cause) ?? 'an unknown error';
  return new KeywardError('refused', `Cannot ${verb} ${file}: ${REASONS[code] ?? code}. Mend that and try again.`, {
    cause,
  });
}

export function readBytes(file: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch (cause) {
    throw fileError('read', file, cause);
  }
}

export function readText(file: string): string {
  return decodeText(readBytes(file), file);
}

export function makePrivateFolder(folder: string): void {
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (cause) {
    throw fileError('create', folder, cause);
  }
}

export function sync(file: string): void {
  // Windows cannot open a folder, and has no need to.
  if (process.platform === 'win32' && fs.statSync(file).isDirectory()) return;
  const descriptor = fs.openSync(file, process.platform === 'win32' ? 'r+' : 'r');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export function renameDurably(from: string, to: string): void {
  fs.renameSync(from, to);
  sync(path.dirname(to));
}

function publish(file: string, content: string | Buffer, mode: number, place: (temporary: string) => void): void {
  const temporary = `${file}.${randomBytes(6).toString('hex')}.tmp`;
  try {
    fs.writeFileSync(temporary, content, { mode, flag: 'wx' });
    sync(temporary);
    place(temporary);
    sync(path.dirname(file));
  } catch (cause) {
    throw fileError('write', file, cause);
  } finally {
    if (fs.existsSync(temporary)) fs.rmSync(temporary);
  }
}

/** After a crash the file holds the old content or the new, never a part of either. */
export function replaceFile(file: string, content: string | Buffer, mode = 0o600): void {
  publish(file, content, mode, (temporary) => fs.renameSync(temporary, file));
}

/** A symbolic link is followed rather than replaced, and the file keeps its mode. */
export function replaceKeepingMode(file: string, content: string | Buffer): void {
  const real = fs.existsSync(file) ? fs.realpathSync(file) : file;
  replaceFile(real, content, (fs.statSync(real, { throwIfNoEntry: false })?.mode ?? 0o600) & 0o777);
}

/** Finds out by writing the file again as it is. Root may write anything, so a missing write bit is taken at its word. */
export function assertReplaceable(file: string): void {
  if (!fs.existsSync(file)) return;
  if ((fs.statSync(file).mode & 0o200) === 0)
    throw new KeywardError(
      'refused',
      `${file} is read-only. Make it writable, or change a copy of it. Nothing was changed.`,
    );
  replaceKeepingMode(file, readBytes(file));
}

/** Like `replaceFile`, but a file that is there stays, so of two processes that race exactly one wins. */
export function createFile(file: string, content: string): boolean {
  try {
    publish(file, content, 0o600, (temporary) => fs.linkSync(temporary, file));
    return true;
  } catch (error) {
    if (codeOf((error as Error).cause) === 'EEXIST') return false;
    throw error;
  }
}

export function isReadableByOthers(file: string): boolean {
  return process.platform !== 'win32' && (fs.statSync(file).mode & 0o044) !== 0;
}
