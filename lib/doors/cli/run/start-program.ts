import { spawn, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { codeOf, KeywardError } from '@/lib/base/errors';
import { shellWord } from '@/lib/base/text';

export type Variables = Record<string, string>;

export interface Program {
  command: string;
  args: string[];
  /** Each secret goes into a file, and only its path into the environment. */
  files: boolean;
}

export interface Running {
  child: ChildProcess;
  /** The status that a shell would report. */
  ended: Promise<number>;
  removeFiles: () => void;
}

/** In memory where the system has such a place, so that no value reaches a disk. */
function makeFolder(): string {
  for (const base of [process.env.XDG_RUNTIME_DIR, '/dev/shm']) {
    try {
      if (base) return fs.mkdtempSync(path.join(base, 'keyward-'));
    } catch {
      continue;
    }
  }
  return fs.mkdtempSync(path.join(os.tmpdir(), 'keyward-'));
}

function asFiles(folder: string, secrets: Variables): Variables {
  return Object.fromEntries(
    Object.entries(secrets).map(([name, value], index) => {
      // Where the file system ignores letter case, two names can meet.
      const file = path.join(folder, fs.existsSync(path.join(folder, name)) ? `${name}~${index}` : name);
      fs.writeFileSync(file, value, { mode: 0o600, flag: 'wx' });
      return [`${name}_FILE`, file];
    }),
  );
}

/** Throws if the program could not be given these. */
export function checkFit({ files }: Program, secrets: Variables): void {
  const unfit = files ? [] : Object.keys(secrets).filter((name) => secrets[name]?.includes('\0'));
  if (unfit.length > 0)
    throw new KeywardError(
      'invalid_input',
      `An environment variable cannot hold the NUL character in ${unfit.join(', ')}. Use --files.`,
    );
}

function cannotStart(program: string, error: unknown): KeywardError {
  const reasons: Record<string, string> = {
    ENOENT: 'it was not found',
    EACCES: 'it may not be run',
    ENOSPC: 'there is no room for its files',
    E2BIG: 'the secrets are too large for the environment. Use --files',
  };
  const code = codeOf(error) ?? '';
  const isShellLine = /ENOENT|ENOTDIR|ENAMETOOLONG/.test(code) && /[\s|&;<>$`]/.test(program);
  const advice = isShellLine
    ? ` No shell reads the command. For a line of shell, write: -- sh -c ${shellWord(program)}`
    : '';
  return new KeywardError('refused', `Cannot start ${program}: ${reasons[code] ?? code}.${advice}`);
}

/** `onSpawn` gets the child before any signal can be handled. */
export async function startProgram(
  program: Program,
  secrets: Variables,
  onSpawn: (child: ChildProcess) => void,
): Promise<Running> {
  const { command, args, files } = program;
  checkFit(program, secrets);
  const folder = files ? makeFolder() : undefined;
  function removeFiles(): void {
    if (folder) fs.rmSync(folder, { recursive: true, force: true });
  }
  try {
    const env: NodeJS.ProcessEnv = {
      ...process.env,
      KEYWARD_MASTER_KEY: undefined,
      KEYWARD_DB_KEY: undefined,
      KEYWARD_KEY_PASSPHRASE: undefined,
      ...(folder ? asFiles(folder, secrets) : secrets),
    };
    const child = spawn(command, args, { stdio: 'inherit', env });
    onSpawn(child);
    const ended = new Promise<number>((resolve) =>
      child.once('exit', (status, signal) => resolve(signal ? 128 + os.constants.signals[signal] : (status ?? 1))),
    );
    await new Promise((resolve, reject) => child.once('spawn', resolve).on('error', reject));
    return { child, ended, removeFiles };
  } catch (error) {
    removeFiles();
    throw cannotStart(command, error);
  }
}
