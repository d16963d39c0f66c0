import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { attempt, KeywardError } from '@/lib/base/errors';
import { makePrivateFolder, readText, replaceFile } from '@/lib/base/files';
import { upgradeLoginFile } from '@/lib/upgrades/login-file';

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

/** One for each server, the latest first. */
export function savedLogins(): Login[] {
  try {
    if (!fs.existsSync(loginFile())) return [];
    return upgradeLoginFile(JSON.parse(readText(loginFile())) as Login[]);
  } catch {
    throw new KeywardError('refused', `${loginFile()} cannot be read. Run "keyward login" again.`);
  }
}

/** For logging in and out, which replace a file that cannot be read. */
export const readableLogins = (): Login[] => attempt(savedLogins) ?? [];

export function saveLogins(logins: Login[]): void {
  const file = loginFile();
  if (logins.length === 0) return fs.rmSync(file, { force: true });
  makePrivateFolder(path.dirname(file));
  replaceFile(file, JSON.stringify(logins));
}
