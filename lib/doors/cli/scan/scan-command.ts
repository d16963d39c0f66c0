import type { Command } from 'commander';
import { remoteCommand } from '@/lib/doors/cli/command';
import type { ScanFlags } from './scan';

export function addScanCommand(program: Command): void {
  remoteCommand(program, {
    usage: 'scan [path...]',
    does: 'look for your secrets’ values in files and folders, and exit with 1 if one is there',
    example: 'scan .',
  })
    .option('--staged', 'look at what the next git commit would have')
    .action(async (paths: string[], options: ScanFlags) => {
      process.exitCode = await (await import('./scan')).scanFiles(paths, options);
    });
}
