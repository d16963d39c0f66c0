import { Command, CommanderError } from 'commander';
import { version } from '@/package.json';
import { allTold, statusAfter } from './output';

type AddCommands = (program: Command) => void;

/** Commander quotes what it did not understand, and that may be a key behind a misspelt flag. */
function withoutArguments(message: string): string {
  return message
    .replace(/(unknown option '[^'=]*)=.*'/, "$1'")
    .replace(/sk-cap-\w+|[0-9a-f]{32,}/gi, '…')
    .replace(/\b[a-z]+:\/\/[^\s']+/gi, '…')
    .replace(/(but got \d+):.*/, '$1.');
}

function createProgram(addRemote: AddCommands, addOthers?: AddCommands): Command {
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
  addRemote(program);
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
export async function runProgram(addRemote: AddCommands, loadOthers?: () => Promise<AddCommands>): Promise<never> {
  // Node makes a pipe non-blocking when it opens a stream on it, and the program of `run` shares those pipes.
  const streams = process.argv[2] === 'run' ? [] : [process.stdout, process.stderr];
  // A reader such as `head` may leave early, and a server must outlive whoever read its log.
  for (const stream of streams) stream.on('error', () => {});
  const remote = createProgram(addRemote);
  // The others take longer to load than most remote commands take to run.
  const isRemote = remote.commands.some((command) => command.name() === process.argv[2]);
  const status = await statusOf(isRemote || !loadOthers ? remote : createProgram(addRemote, await loadOthers()));
  // A pipe takes its output a piece at a time, and Next leaves timers behind that would keep the process alive.
  await Promise.all([allTold(), ...streams.map((stream) => new Promise((resolve) => stream.write('', resolve)))]);
  process.exit(status);
}
