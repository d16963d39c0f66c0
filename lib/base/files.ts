import fs from 'node:fs';
import path from 'node:path';
import { ignore } from './async';
import { decodeText } from './decode';
import { codeOf, KeywardError } from './errors';
import { findLeftovers, temporaryName, tidyAway } from './leftovers';
import { isMountPoint } from './machine';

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
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it would be larger than a file may be',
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

/** For keys, passphrases and settings. With a NUL in it, a key would become another one than its owner has kept. */
export function readText(file: string): string {
  const text = decodeText(readBytes(file), file);
  if (!text.includes('\0')) return text;
  throw new KeywardError(
    'invalid_input',
    `${file} holds NUL, as UTF-16 with no byte-order mark does. Save it as UTF-8.`,
  );
}

export function makePrivateFolder(folder: string): void {
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (cause) {
    throw fileError('create', folder, cause);
  }
}

/** For a folder that a service goes on to use. Root gives what it creates to the owner of `model`. */
export function makeFolderLike(folder: string, model: string): void {
  if (fs.existsSync(folder)) return;
  makePrivateFolder(folder);
  if (process.getuid?.() !== 0) return;
  const descriptor = fs.openSync(folder, 'r');
  try {
    giveTo(fs.statSync(model), descriptor);
  } finally {
    fs.closeSync(descriptor);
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

/** The file whose place this one takes, now or once it is no longer staged as `.next`, or else its folder. */
function ownerFor(file: string): fs.Stats {
  const model = [file.replace(/\.next$/, ''), file].find((name) => fs.existsSync(name));
  return fs.statSync(model ?? path.dirname(file));
}

/** Creates `temporary`, on its way to becoming `file`. Root gives it away, or the service could not read it. */
export function writeNewFile(temporary: string, file: string, content: string | Buffer, mode = 0o600): void {
  const owner = process.getuid?.() === 0 && ownerFor(file);
  const descriptor = fs.openSync(temporary, 'wx', mode);
  try {
    if (owner) giveTo(owner, descriptor);
    fs.writeFileSync(descriptor, content);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function giveTo({ uid, gid }: fs.Stats, descriptor: number): void {
  try {
    fs.fchownSync(descriptor, uid, gid);
  } catch (error) {
    // Some file systems have no owners, and some containers give root no right to change them.
    if (!['EPERM', 'ENOTSUP', 'EINVAL'].includes(codeOf(error) ?? '')) throw error;
  }
}

function publish(file: string, content: string | Buffer, mode: number, place: (temporary: string) => void): void {
  tidyAway(...findLeftovers(path.dirname(file), 'tmp', (name) => name === path.basename(file)));
  const temporary = temporaryName(file, 'tmp');
  try {
    writeNewFile(temporary, file, content, mode);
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

/** It makes no copy to find out, since the file may hold a key. Root may write anything, so a missing write bit is taken at its word. */
export function assertReplaceable(file: string): void {
  if (!fs.existsSync(file)) return;
  if ((fs.statSync(file).mode & 0o200) === 0)
    throw new KeywardError(
      'refused',
      `${file} is read-only. Make it writable, or change a copy of it. Nothing was changed.`,
    );
  const real = fs.realpathSync(file);
  if (isMountPoint(real)) throw fileError('write', file, { code: 'EBUSY' });
  publish(real, '', 0o600, ignore);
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
