import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Command } from 'commander';
import { codeOf, KeywardError } from '@/lib/base/errors';
import { shellWord, someNames } from '@/lib/base/text';
import { VARIABLE_NAME } from '@/lib/pure/formats/write-lines';
import { SECRET_NAME } from '@/lib/pure/schemas/limits';
import { remoteCommand } from './command';
import { forwardSignals } from './forward-signals';
import { tell } from './output';
import { Remote, type RemoteFlags } from './remote';

type Variables = Record<string, string>;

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

function asVariables(secrets: Variables): Variables {
  const unfit = Object.keys(secrets).filter((name) => secrets[name]?.includes('\0'));
  if (unfit.length > 0)
    throw new KeywardError(
      'invalid_input',
      `An environment variable cannot hold the NUL character in ${unfit.join(', ')}. Use --files.`,
    );
  return secrets;
}

function cannotStart(program: string, error: unknown): KeywardError {
  const reasons: Record<string, string> = {
    ENOENT: 'it was not found',
    EACCES: 'it may not be run',
    E2BIG: 'the secrets are too large for the environment. Use --files',
  };
  const code = codeOf(error) ?? '';
  const isShellLine = /ENOENT|ENOTDIR|ENAMETOOLONG/.test(code) && /[\s|&;<>$`]/.test(program);
  const advice = isShellLine
    ? ` No shell reads the command. For a line of shell, write: -- sh -c ${shellWord(program)}`
    : '';
  return new KeywardError('refused', `Cannot start ${program}: ${reasons[code] ?? code}.${advice}`);
}

/** Resolves to the status that a shell would report. */
function runChild(program: string, args: string[], variables: () => Variables): Promise<number> {
  return new Promise((resolve, reject) => {
    let child: ReturnType<typeof spawn>;
    // Before any file is written, so that no signal can end this process and leave one behind.
    const forwardTo = forwardSignals();
    const env: NodeJS.ProcessEnv = {
      ...process.env,
      KEYWARD_MASTER_KEY: undefined,
      KEYWARD_DB_KEY: undefined,
      KEYWARD_KEY_PASSPHRASE: undefined,
      ...variables(),
    };
    try {
      child = spawn(program, args, { stdio: 'inherit', env });
    } catch (error) {
      throw cannotStart(program, error);
    }
    forwardTo(child);
    child.once('error', (error) => reject(cannotStart(program, error)));
    child.once('exit', (status, signal) => resolve(signal ? 128 + os.constants.signals[signal] : (status ?? 1)));
  });
}

export function addRunCommand(program: Command): void {
  remoteCommand(program, {
    usage: 'run <client> <command...>',
    does: 'run a program with the client’s secrets in its environment',
    example: 'run billing-prod -- node server.js',
    silent: true,
  })
    .option('--files', 'write each secret to a private file and set NAME_FILE instead')
    .action(async (client: string, [command = '', ...args]: string[], options: RemoteFlags & { files?: boolean }) => {
      const secrets = await Remote.from(options).json<Variables>('GET', ['clients', client, 'export']);
      if (!Object.entries(secrets).every(([name, value]) => SECRET_NAME.test(name) && typeof value === 'string')) {
        throw new KeywardError('refused', 'The server’s answer is not a list of secrets. Check --url.');
      }
      const dropped = Object.keys(secrets).filter((name) => !VARIABLE_NAME.test(name));
      if (dropped.length > 0)
        tell(
          `Warning: a shell drops names with . or - or a leading digit, so a program that is started through one, as by npm or a script, may not get ${someNames(dropped)}.`,
        );
      const folder = options.files ? makeFolder() : undefined;
      try {
        process.exitCode = await runChild(command, args, () =>
          folder ? asFiles(folder, secrets) : asVariables(secrets),
        );
      } finally {
        if (folder) fs.rmSync(folder, { recursive: true, force: true });
      }
    });
}
