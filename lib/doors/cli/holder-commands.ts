import type { Command } from 'commander';
import type { ExposedValue, HolderRecord } from '@/lib/pure/schemas/holders';
import { remoteCommand } from './command';
import { printList } from './output';
import { Remote, type RemoteFlags } from './remote';

export function addHoldersCommand(secrets: Command): void {
  remoteCommand(secrets, {
    usage: 'holders <client> <name>',
    does: 'list who has fetched or written which version',
    example: 'secrets holders billing-prod DATABASE_URL',
  }).action(async (client: string, name: string, options: RemoteFlags) => {
    const items = await Remote.from(options).all<HolderRecord>(['clients', client, 'secrets', name, 'holders']);
    printList(options, items, ['ACTOR', 'VERSION', 'VALUE', 'SINCE', 'ACTIVE', 'NAME'], (holder) => [
      holder.actor,
      holder.version,
      holder.current ? 'current' : 'old',
      holder.at,
      holder.active ? 'yes' : 'no',
      holder.actorName,
    ]);
  });
}

export async function printExposure(remote: Remote, actor: string, options: RemoteFlags): Promise<void> {
  const items = await remote.all<ExposedValue>(['exposure'], { actor });
  printList(options, items, ['CLIENT', 'NAME', 'VERSION', 'SINCE'], ({ client, name, version, at }) => [
    client,
    name,
    version,
    at,
  ]);
}
