import type { Command } from 'commander';
import type { OverrideRecord } from '@/lib/pure/schemas/proposals';
import { group, remoteCommand } from './command';
import { print, printList } from './output';
import { Remote, type RemoteFlags } from './remote';

export function addOverrideCommands(program: Command): void {
  const parent = group(
    program,
    'overrides',
    'see what admins have done to protected clients without approval',
    'overrides list',
  );
  remoteCommand(parent, {
    usage: 'list',
    does: 'list those that no other admin has seen',
    example: 'overrides list',
  }).action(async (options: RemoteFlags) => {
    const items = await Remote.from(options).all<OverrideRecord>(['overrides']);
    printList(options, items, ['ID', 'CLIENT', 'AT', 'BY', 'DID', 'REASON'], (one) => [
      one.id,
      one.client,
      one.createdAt,
      one.createdBy,
      one.did,
      one.reason,
    ]);
  });
  remoteCommand(parent, {
    usage: 'seen <id>',
    does: 'take another admin’s off the overview',
    example: 'overrides seen ID',
  }).action(async (id: string, options: RemoteFlags) => {
    await Remote.from(options).call('POST', ['overrides', id, 'seen']);
    print(options, { id, seen: true }, 'It is off the overview, and stays in the audit log.');
  });
}
