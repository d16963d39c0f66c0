import type { Command } from 'commander';
import { remoteCommand } from '../command';
import { RUN_FLAGS } from '../flags';
import { run, type RunFlags } from './run';

export function addRunCommand(program: Command): void {
  const help = {
    usage: 'run [client] [command...]',
    does: 'run a program with a client’s secrets in its environment',
    example: 'run billing-prod -- node server.js',
    silent: true,
  } as const;
  remoteCommand(program, help, RUN_FLAGS)
    .usage('[client] [options] -- <command...>')
    .action(async (_client: unknown, _command: unknown, options: RunFlags, { args }: Command) => {
      process.exitCode = await run(args, options);
    });
}
