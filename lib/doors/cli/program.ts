import { Command, CommanderError } from 'commander';
import { isKeywardError } from '@/lib/base/errors';
import type { OperatorOptions } from '@/lib/operations/custody/custody';
import { explainToOperator } from '@/lib/store/db/errors';
import { version } from '@/package.json';
import { addAdminCommands } from './admin-commands';
import { addAuditCommands } from './audit-commands';
import { addBackupCommands } from './backup-commands';
import { addChangeCommands } from './change-commands';
import { addClientCommands } from './client-commands';
import { operatorCommand, wholeNumber } from './command';
import { addConfigCommands } from './config-commands';
import { addGrantCommands } from './grant-commands';
import { addGroupCommands } from './group-commands';
import { addKeyCommands } from './key-commands';
import { addKeyringCommands } from './keyring-commands';
import { addLoginCommands } from './login-commands';
import { addOfflineCommands } from './offline-commands';
import { tell } from './output';
import { addRunCommand } from './run-command';
import { addSecretCommands } from './secret-commands';
import { addUserCommands } from './user-commands';

export interface StartOptions extends OperatorOptions {
  port?: number;
  host?: string;
}

/** Commander quotes what it did not understand, and that may be a key behind a misspelt flag. */
function withoutArguments(message: string): string {
  return message
    .replace(/(unknown option '[^'=]*)=.*'/, "$1'")
    .replace(/sk-cap-\w+|[0-9a-f]{32,}/gi, '…')
    .replace(/(but got \d+):.*/, '$1.');
}

function createProgram(start: (options: StartOptions) => Promise<void>): Command {
  const program = new Command('keyward')
    .description('A self-hosted dashboard for encrypted secrets and API keys.')
    .version(version)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (message, write) => write(withoutArguments(message)) })
    .showHelpAfterError('Add --help to see how it is used.')
    .addHelpText('after', '\nExample:\n  keyward start');

  operatorCommand(program, {
    usage: 'start',
    does: 'serve the dashboard and the API',
    example: 'start --port 8750',
    silent: true,
  })
    .option('--port <port>', 'the port to listen on (default: 8750)', (text) => wholeNumber(text, 65_535))
    .option('--host <host>', 'the address to listen on (default: 127.0.0.1)')
    .option('--dev', 'for trying things out: a public master key and a plain database')
    .action(start);
  const groups = [
    addAdminCommands,
    addOfflineCommands,
    addConfigCommands,
    addBackupCommands,
    addAuditCommands,
    addLoginCommands,
    addClientCommands,
    addSecretCommands,
    addChangeCommands,
    addRunCommand,
    addKeyCommands,
    addUserCommands,
    addGroupCommands,
    addGrantCommands,
    addKeyringCommands,
  ];
  for (const add of groups) add(program);
  return program;
}

/** Returns the exit status: 0 done, 1 refused or failed, 2 wrong usage. */
export async function runProgram(argv: string[], start: (options: StartOptions) => Promise<void>): Promise<number> {
  // A reader such as `head` may leave early, and a server must outlive whoever read its log.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  try {
    await createProgram(start).parseAsync(argv);
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    tell(explainToOperator(error));
    return isKeywardError(error, 'usage') ? 2 : 1;
  }
}
