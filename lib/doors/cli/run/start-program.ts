import type { IOType } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import spawn from 'cross-spawn';
import { codeOf, KeywardError } from '@/lib/base/errors';
import { shellWord, someNames } from '@/lib/base/text';
import { SECOND } from '@/lib/base/time';
import { loadsCode, refuseCode } from '@/lib/pure/code-variables';
import { tell } from '../output';
import { Family, MARK } from './family';
import type { Signals } from './forward-signals';
import type { Redacting } from './redact-output';

/** For what a program leaves behind to act on a Ctrl-C. */
const HEAD_START = 2 * SECOND;

export type Variables = Record<string, string>;

/** A program's exit status, or the signal that ended it. */
export type Ending = number | NodeJS.Signals;

export interface Program {
  command: string;
  args: string[];
  /** Each secret goes into a file, and only its path into the environment. */
  files: boolean;
  /** The names that may load code. */
  allowed: string[];
  /** Those from 3 up that it inherits. */
  descriptors: number[];
  /** The names that it cannot do without, and where that is said. */
  required?: { names: string[]; file: string };
  redact?: (secrets: Variables) => Redacting;
}

export interface Running {
  ended: Promise<Ending>;
  /** Ends it and all that it has started, and removes its files. */
  stop(): Promise<Ending>;
  /** Waits for its end, and removes its files. If it was stopped, so is all that it has started. */
  finish(): Promise<Ending>;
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

/** A variable that is set here will do, since the program gets it all the same. */
function checkRequired({ required, files }: Program, secrets: Variables): void {
  if (!required?.names.length) return;
  const given = new Map([...Object.entries(process.env), ...Object.entries(secrets)]);
  const valueOf = (name: string): string | undefined =>
    given.get(name) ?? (files ? given.get(`${name}_FILE`) : undefined);
  const lacking = required.names.filter((name) => !valueOf(name)?.trim());
  if (lacking.length === 0) return;
  const told = lacking.map((name) => `${name} (${valueOf(name) === undefined ? 'missing' : 'empty'})`);
  throw new KeywardError(
    'refused',
    `${required.file} requires ${someNames(told)}. Store each with "keyward secrets set NAME".`,
  );
}

/** Throws if the program could not be given these, or must not be. */
export function checkFit(program: Program, secrets: Variables): void {
  const { files, allowed } = program;
  checkRequired(program, secrets);
  const risky = Object.entries(secrets)
    .filter(([name, value]) => !allowed.includes(name) && loadsCode(files ? `${name}_FILE` : name, value))
    .map(([name]) => name);
  refuseCode(risky, (list) => `add --allow ${list}`);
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

/** Socket activation names the process that the descriptors are for, and only a shell knows that before the program runs. */
function commandLine({ command, args }: Program): [string, string[]] {
  return process.env.LISTEN_PID === String(process.pid)
    ? ['/bin/sh', ['-c', 'LISTEN_PID=$$ exec "$@"', 'keyward', command, ...args]]
    : [command, args];
}

function stdioOf({ descriptors }: Program, redacting?: Redacting): (IOType | number)[] {
  const length = Math.max(2, ...descriptors) + 1;
  return Array.from({ length }, (_, fd) =>
    fd < 3 ? (redacting?.stdio[fd - 1] ?? 'inherit') : descriptors.includes(fd) ? fd : 'ignore',
  );
}

export async function startProgram(program: Program, secrets: Variables, signals: Signals): Promise<Running> {
  checkFit(program, secrets);
  const folder = program.files ? makeFolder() : undefined;
  function removeFiles(): void {
    if (folder) fs.rmSync(folder, { recursive: true, force: true });
  }
  try {
    const mark = `${process.pid}.${process.hrtime.bigint()}`;
    const env: NodeJS.ProcessEnv = {
      ...process.env,
      KEYWARD_MASTER_KEY: undefined,
      KEYWARD_DB_KEY: undefined,
      KEYWARD_KEY_PASSPHRASE: undefined,
      ...(folder ? asFiles(folder, secrets) : secrets),
      [MARK]: mark,
    };
    const redacting = program.redact?.(secrets);
    const child = spawn(...commandLine(program), { stdio: stdioOf(program, redacting), env });
    const drained = redacting?.follow(child);
    async function tidied(): Promise<Ending> {
      const ending = await ended.finally(removeFiles);
      return (await drained?.()) === false && ending === 0 ? 1 : ending;
    }
    const family = new Family(child, mark);
    signals.sendTo(family);
    const ended = new Promise<Ending>((resolve) =>
      child
        .once('exit', (status, signal) => resolve(signal ?? status ?? 1))
        // On Windows a missing program shows only when cmd.exe has ended, and then in the place of the exit.
        .on('error', (error) => {
          if (child.pid === undefined || family.isRunning) return;
          tell(cannotStart(program.command, error).message);
          resolve(1);
        }),
    );
    await new Promise((resolve, reject) => child.once('spawn', resolve).on('error', reject));
    async function stop(headStart?: number): Promise<Ending> {
      await family.stop(headStart);
      return tidied();
    }
    async function finish(): Promise<Ending> {
      const ending = await ended;
      await signals.settled();
      const wasStopped = typeof ending === 'string' || signals.stopping.signal.aborted;
      return wasStopped ? stop(signals.reachedAll ? HEAD_START : 0) : tidied();
    }
    return { ended, stop, finish };
  } catch (error) {
    removeFiles();
    throw cannotStart(program.command, error);
  }
}
