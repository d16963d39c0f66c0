import type { Command } from 'commander';
import { remoteCommand } from '../command';
import { run, type RunFlags } from './run';

export function addRunCommand(program: Command): void {
  const help = {
    usage: 'run [client] [command...]',
    does: 'run a program with a client’s secrets in its environment',
    example: 'run billing-prod -- node server.js',
    silent: true,
  } as const;
  remoteCommand(program, help)
    .option('--files', 'write each secret to a private file and set NAME_FILE instead')
    .option('--watch', 'restart the program when its secrets change')
    .option('--keep <names...>', 'let these variables win if they are set here')
    .option('--allow <names...>', 'let these secrets through, though such a variable can load code')
    .option('--fallback <file>', 'keep an encrypted copy in this file, for when the server is down')
    .option('--fallback-hours <number>', 'how long that copy may be used (default: 72)')
    .option('--no-fallback', 'keep and use no copy, though .keyward.json asks for one')
    .option('--offline', 'start from the copy at once, without asking the server')
    .option('--no-personal', 'use the shared values, and none of your personal ones')
    .option('--redact', 'write [keyward:NAME] where the program prints a sensitive value')
    .option('--no-redact', 'do not, though .keyward.json asks for it')
    .usage('[client] [options] -- <command...>')
    .action(async (_client: unknown, _command: unknown, options: RunFlags, { args }: Command) => {
      process.exitCode = await run(args, options);
    });
}
