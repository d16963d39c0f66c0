import type { Command } from 'commander';
import { sizeText } from '@/lib/base/text';
import type { BackupRecord, MadeBackup } from '@/lib/pure/schemas/backups';
import { group, remoteCommand } from './command';
import { print, printList, warn } from './output';
import { Remote, type RemoteFlags } from './remote';

export function addBackupsCommands(program: Command): void {
  const backups = group(program, 'backups', 'see and make the server’s backups', 'backups list');

  remoteCommand(backups, { usage: 'list', does: 'list them, newest first', example: 'backups list' }).action(
    async (options: RemoteFlags) =>
      printList(
        options,
        await Remote.from(options).all<BackupRecord>(['backups']),
        ['NAME', 'SIZE', 'STATE', 'OFF-SITE'],
        ({ name, bytes, state, offSite }) => [name, sizeText(bytes), state, offSite ? 'yes' : 'no'],
      ),
  );

  remoteCommand(backups, {
    usage: 'create',
    does: 'have the server make and check one now',
    example: 'backups create',
  }).action(async (options: RemoteFlags) => {
    const made = await Remote.from(options).json<MadeBackup>('POST', ['backups'], { seconds: 620 });
    warn(made.warning);
    print(options, made, `Made ${made.name}${made.offSite ? ', and copied it to the bucket' : ''}.`);
    if (made.warning) process.exitCode = 1;
  });
}
