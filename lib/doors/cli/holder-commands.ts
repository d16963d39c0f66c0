import type { Command } from 'commander';
import { describeHolding } from '@/lib/base/text';
import type { HolderRecord } from '@/lib/pure/schemas/holders';
import type { InstanceRecord } from '@/lib/pure/schemas/instances';
import { clientCommand } from './client-argument';
import { remoteCommand } from './command';
import { printList } from './output';
import { Remote, type RemoteFlags } from './remote';

export function addHoldersCommand(secrets: Command): void {
  clientCommand(secrets, {
    usage: 'holders <client> <name>',
    does: 'list who has fetched or written which version',
    example: 'secrets holders billing-prod DATABASE_URL',
  }).action(async (client: string, name: string, options: RemoteFlags) => {
    const items = await Remote.from(options).all<HolderRecord>(['clients', client, 'secrets', name, 'holders']);
    printList(options, items, ['ACTOR', 'VERSION', 'VALUE', 'STATE', 'SINCE', 'ACTIVE', 'NAME'], (holder) => [
      holder.actor,
      holder.version,
      holder.current ? 'current' : 'old',
      describeHolding(holder),
      holder.at,
      holder.active ? 'yes' : 'no',
      holder.actorName,
    ]);
  });
}

export function addInstancesCommand(clients: Command): void {
  remoteCommand(clients, {
    usage: 'instances <client>',
    does: 'list the programs that keyward run has started, and which are behind',
    example: 'clients instances billing-prod',
  }).action(async (client: string, options: RemoteFlags) => {
    const items = await Remote.from(options).all<InstanceRecord>(['clients', client, 'instances']);
    printList(options, items, ['HOST', 'PROGRAM', 'REVISION', 'VALUES', 'STATE', 'SEEN', 'ACTOR'], (instance) => [
      instance.host,
      instance.program,
      instance.revision,
      instance.current ? 'current' : instance.failed ? 'failed' : 'behind',
      instance.state,
      instance.seenAt,
      instance.actorName ?? instance.actor,
    ]);
  });
}
