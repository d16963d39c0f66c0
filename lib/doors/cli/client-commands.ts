import type { Command } from 'commander';
import { describeScope, type Labels } from '@/lib/pure/access';
import type { AccessRecord } from '@/lib/pure/schemas/access';
import type { ClientRecord } from '@/lib/pure/schemas/secrets';
import { group, remoteCommand } from './command';
import { addInstancesCommand } from './holder-commands';
import { print, printList } from './output';
import { Remote, type RemoteFlags } from './remote';

type LabelFlags = RemoteFlags & { project?: string; environment?: string };

/** An empty flag removes the label. */
function labelsOf({ project, environment }: LabelFlags): Partial<Labels> {
  return { project: project === '' ? null : project, environment: environment === '' ? null : environment };
}

export function addClientCommands(program: Command): void {
  const clients = group(
    program,
    'clients',
    'list and create clients, and set their labels and includes',
    'clients create billing-prod',
  );
  remoteCommand(clients, { usage: 'list', does: 'list the clients', example: 'clients list' }).action(
    async (options: RemoteFlags) => {
      const items = await Remote.from(options).all<ClientRecord>(['clients']);
      print(options, { items, nextCursor: null }, ...items.map(({ name }) => name));
    },
  );

  remoteCommand(clients, { usage: 'create <name>', does: 'create a client', example: 'clients create billing-prod' })
    .option('--project <name>', 'its project')
    .option('--environment <name>', 'its environment')
    .action(async (name: string, options: LabelFlags) => {
      const client = await Remote.from(options).json<ClientRecord>('POST', ['clients'], {
        body: { name, ...labelsOf(options) },
      });
      print(options, client, `Created ${client.name}.`);
    });

  remoteCommand(clients, {
    usage: 'set <name>',
    does: 'change a client’s includes, or its labels and so which grants cover it',
    example: 'clients set billing-prod --project billing --environment prod',
  })
    .option('--project <name>', 'its project, or "" for none')
    .option('--environment <name>', 'its environment, or "" for none')
    .option('--includes <names>', 'the clients whose secrets it takes, with commas; the later wins; "" for none')
    .action(async (name: string, options: LabelFlags & { includes?: string }) => {
      const client = await Remote.from(options).json<ClientRecord>('PATCH', ['clients', name], {
        body: { ...labelsOf(options), includes: options.includes?.split(/[\s,]+/).filter(Boolean) },
      });
      print(
        options,
        client,
        `${client.name}: project ${client.project ?? 'none'}, environment ${client.environment ?? 'none'}.`,
        client.includes.length > 0 && `It includes ${client.includes.join(', ')}.`,
      );
    });

  remoteCommand(clients, {
    usage: 'access <name>',
    does: 'list who can reach a client, and through what',
    example: 'clients access billing-prod',
  }).action(async (name: string, options: RemoteFlags) => {
    const items = await Remote.from(options).all<AccessRecord>(['clients', name, 'access']);
    printList(
      options,
      items,
      ['SUBJECT', 'LEVEL', 'THROUGH', 'SCOPE', 'NAME'],
      ({ subject, level, through, grant, subjectName }) => [
        subject,
        level,
        through,
        grant && describeScope(grant),
        subjectName,
      ],
    );
  });

  addInstancesCommand(clients);
}
