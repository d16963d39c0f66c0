import { type Command, Option } from 'commander';
import { writePiece } from './audit-export';
import { group, remoteCommand } from './command';
import { Remote, type RemoteFlags } from './remote';

export function addAccessCommands(program: Command): void {
  remoteCommand(group(program, 'access', 'review who can reach which client', 'access export'), {
    usage: 'export',
    does: 'print who can reach which client, through what, and when they last did',
    example: 'access export > access.csv',
  })
    .addOption(new Option('--format <format>').choices(['csv', 'json']).default('csv'))
    .action(async (options: RemoteFlags & { format: string }) => {
      const query = { format: options.json ? 'json' : options.format };
      // The server goes through the whole log before the first line.
      await Remote.from(options).call('GET', ['access', 'export'], { query, seconds: 3600, sink: writePiece });
    });
}
