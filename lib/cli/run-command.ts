import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Command } from 'commander';
import { codeOf, KeywardError } from '@/lib/base/errors';
import { SECRET_NAME } from '@/lib/schemas/secrets';
import { remoteCommand } from './command';
import { Remote, type RemoteFlags } from './remote';

type Variables = Record<string, string>;

const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'] as const;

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
  return new KeywardError('refused', `Cannot start ${program}: ${reasons[codeOf(error) ?? ''] ?? codeOf(error)}.`);
}

/** Resolves to the status that a shell would report. */
function runChild(program: string, args: string[], variables: () => Variables): Promise<number> {
  return new Promise((resolve, reject) => {
    let child: ReturnType<typeof spawn> | undefined;
    // Before any file is written, so that no signal can end this process and leave one behind.
    for (const signal of FORWARDED) process.on(signal, () => child?.kill(signal));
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
