import type { Command } from 'commander';
import { plural } from '@/lib/base/text';
import type { GroupRecord } from '@/lib/pure/schemas/access';
import { group, remoteCommand } from './command';
import { print, printList } from './output';
import { Remote, type RemoteFlags } from './remote';

function printGroup(options: RemoteFlags, record: GroupRecord): void {
  print(options, record, `${record.name} has ${plural(record.members.length, 'member')}.`);
}

export function addGroupCommands(program: Command): void {
  const groups = group(program, 'groups', 'manage groups of users', 'groups list');

  remoteCommand(groups, { usage: 'list', does: 'list the groups', example: 'groups list' }).action(
    async (options: RemoteFlags) => {
      printList(
        options,
        await Remote.from(options).all<GroupRecord>(['groups']),
        ['NAME', 'MEMBERS'],
        ({ name, members }) => [name, members.join(', ')],
      );
    },
  );

  remoteCommand(groups, {
    usage: 'create <name> [emails...]',
    does: 'create a group',
    example: 'groups create developers dev@example.com',
  }).action(async (name: string, members: string[], options: RemoteFlags) => {
    printGroup(options, await Remote.from(options).json('POST', ['groups'], { body: { name, members } }));
  });

  remoteCommand(groups, {
    usage: 'set <name> [emails...]',
    does: 'replace a group’s members with these',
    example: 'groups set developers dev@example.com ops@example.com',
  }).action(async (name: string, members: string[], options: RemoteFlags) => {
    printGroup(options, await Remote.from(options).json('PUT', ['groups', name], { body: { members } }));
  });

  remoteCommand(groups, {
    usage: 'delete <name>',
    does: 'delete a group and its grants',
    example: 'groups delete developers',
  }).action(async (name: string, options: RemoteFlags) => {
    await Remote.from(options).call('DELETE', ['groups', name]);
    print(options, { name, deleted: true }, `Deleted ${name}.`);
  });
}
