import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { attempt, KeywardError } from '@/lib/base/errors';
import { makePrivateFolder, readText, replaceFile } from '@/lib/base/files';

export interface Login {
  url: string;
  key: string;
  /** How a short-lived key was got. A pasted key has none. */
  by?: 'browser' | 'trust';
}

export function loginFile(): string {
  const base = process.platform === 'win32' ? process.env.APPDATA : process.env.XDG_CONFIG_HOME;
  return path.join(base || path.join(os.homedir(), '.config'), 'keyward', 'login.json');
}

/** One for each server, the latest first. In the file that one is at the top, where older releases look for it. */
export function savedLogins(): Login[] {
  try {
    if (!fs.existsSync(loginFile())) return [];
    const { others = [], ...latest } = JSON.parse(readText(loginFile())) as Login & { others?: Login[] };
    return [latest, ...others];
  } catch {
    throw new KeywardError('refused', `${loginFile()} cannot be read. Run "keyward login" again.`);
  }
}

/** For logging in and out, which replace a file that cannot be read. */
export const readableLogins = (): Login[] => attempt(savedLogins) ?? [];

export function saveLogins([latest, ...others]: Login[]): void {
  const file = loginFile();
  if (!latest) return fs.rmSync(file, { force: true });
  makePrivateFolder(path.dirname(file));
  replaceFile(file, JSON.stringify({ ...latest, others: others.length > 0 ? others : undefined }));
}
