import { Command, CommanderError } from 'commander';
import { version } from '@/package.json';
import { addChangeCommands } from './change-commands';
import { addClientCommands } from './client-commands';
import { addGrantCommands } from './grant-commands';
import { addGroupCommands } from './group-commands';
import { addInitCommand } from './init-command';
import { addKeyCommands } from './key-commands';
import { addKeyringCommands } from './keyring-commands';
import { addLoginCommand, addLogoutCommand } from './login-commands';
import { statusAfter } from './output';
import { addRunCommand } from './run/run-command';
import { addSecretCommands } from './secret-commands';
import { addSourceCommands } from './source-commands';
import { addTrustCommands } from './trust-commands';
import { addUpstreamCommands } from './upstream-commands';
import { addUserCommands } from './user-commands';
import { addWebhookCommands } from './webhook-commands';

type AddCommands = (program: Command) => void;

const REMOTE_COMMANDS = [
  addLoginCommand,
  addLogoutCommand,
  addInitCommand,
  addRunCommand,
  addClientCommands,
  addSecretCommands,
  addChangeCommands,
  addSourceCommands,
  addKeyCommands,
  addTrustCommands,
  addUpstreamCommands,
  addUserCommands,
  addGroupCommands,
  addGrantCommands,
  addKeyringCommands,
  addWebhookCommands,
];

/** Commander quotes what it did not understand, and that may be a key behind a misspelt flag. */
function withoutArguments(message: string): string {
  return message
    .replace(/(unknown option '[^'=]*)=.*'/, "$1'")
    .replace(/sk-cap-\w+|[0-9a-f]{32,}/gi, '…')
    .replace(/\b[a-z]+:\/\/[^\s']+/gi, '…')
    .replace(/(but got \d+):.*/, '$1.');
}

function createProgram(addOthers?: AddCommands): Command {
  const program = new Command('keyward')
    .description(
      addOthers
        ? 'A self-hosted dashboard for encrypted secrets and API keys.'
        : 'The commands that call a Keyward server. Those that run or maintain one are in its package.',
    )
    .version(version)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (message, write) => write(withoutArguments(message)) })
    .showHelpAfterError('Add --help to see how it is used.')
    .addHelpText('after', `\nExample:\n  keyward ${addOthers ? 'start' : 'login --browser'}`);
  addOthers?.(program);
  for (const add of REMOTE_COMMANDS) add(program);
  return program;
}

/** 0 done, 1 refused or failed, 2 wrong usage. */
async function statusOf(program: Command): Promise<number> {
  try {
    await program.parseAsync(process.argv);
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    return statusAfter(error);
  }
}

/** Runs the command line, with the remote commands and any others, and ends the process. */
export async function runProgram(loadOthers?: () => Promise<AddCommands>): Promise<never> {
  const streams = [process.stdout, process.stderr];
  // A reader such as `head` may leave early, and a server must outlive whoever read its log.
  for (const stream of streams) stream.on('error', () => {});
  const remote = createProgram();
  // The others take longer to load than most remote commands take to run.
  const isRemote = remote.commands.some((command) => command.name() === process.argv[2]);
  const status = await statusOf(isRemote || !loadOthers ? remote : createProgram(await loadOthers()));
  // A pipe takes its output a piece at a time, and Next leaves timers behind that would keep the process alive.
  await Promise.all(streams.map((stream) => new Promise((resolve) => stream.write('', resolve))));
  process.exit(status);
}
