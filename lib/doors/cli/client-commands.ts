import type { Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { plural } from '@/lib/base/text';
import { describeScope, type Labels } from '@/lib/pure/access';
import type { AccessRecord } from '@/lib/pure/schemas/access';
import type { ClientRecord, SecretRecord, UpdatedClient } from '@/lib/pure/schemas/secrets';
import { overrideOption } from './approval';
import { group, remoteCommand } from './command';
import { addInstancesCommand } from './holder-commands';
import { print, printList, warn } from './output';
import { Remote, type RemoteFlags } from './remote';
import { askAloud } from './terminal';

type LabelFlags = RemoteFlags & { project?: string; environment?: string };

/** An empty flag removes the label. */
function labelsOf({ project, environment }: LabelFlags): Partial<Labels> {
  return { project: project === '' ? null : project, environment: environment === '' ? null : environment };
}

async function confirmDeletion(remote: Remote, name: string): Promise<void> {
  const own = (await remote.all<SecretRecord>(['clients', name, 'secrets'])).filter(({ from }) => !from);
  const loss = `This deletes ${name} with ${plural(own.length, 'secret')} and every earlier version, and revokes its keys. It cannot be undone.`;
  const answer = await askAloud?.(`${loss}\nType its name to confirm: `);
  if (answer?.trim().toLowerCase() === name.toLowerCase()) return;
  throw new KeywardError('refused', answer === undefined ? `${loss} Add --yes to go on.` : 'Nothing was deleted.');
}

export function addClientCommands(program: Command): void {
  const clients = group(
    program,
    'clients',
    'list, create and delete clients, and set their labels, includes and protection',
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
    does: 'change a client’s includes, its protection, or its labels and so which grants cover it',
    example: 'clients set billing-prod --project billing --environment prod',
  })
    .option('--project <name>', 'its project, or "" for none')
    .option('--environment <name>', 'its environment, or "" for none')
    .option('--includes <names>', 'the clients whose secrets it takes, with commas; the later wins; "" for none')
    .option('--protected', 'let no one person change it')
    .option('--no-protected', 'end its protection')
    .addOption(overrideOption())
    .action(
      async (name: string, options: LabelFlags & { includes?: string; protected?: boolean; override?: string }) => {
        const includes = options.includes?.split(/[\s,]+/).filter(Boolean);
        const client = await Remote.from(options).json<UpdatedClient>('PATCH', ['clients', name], {
          body: { ...labelsOf(options), includes, protected: options.protected, override: options.override },
        });
        warn(client.warning);
        print(
          options,
          client,
          `${client.name}: project ${client.project ?? 'none'}, environment ${client.environment ?? 'none'}.`,
          client.includes.length > 0 && `It includes ${client.includes.join(', ')}.`,
          client.protected ? 'It is protected.' : options.protected === false && 'It is not protected.',
        );
      },
    );

  remoteCommand(clients, {
    usage: 'delete <name>',
    does: 'delete a client with all its secrets for good, and revoke its keys',
    example: 'clients delete billing-old --yes',
  })
    .option('--yes', 'do not ask for its name')
    .action(async (name: string, options: RemoteFlags & { yes?: boolean }) => {
      const remote = Remote.from(options);
      if (!options.yes) await confirmDeletion(remote, name);
      await remote.call('DELETE', ['clients', name]);
      print(options, { name, deleted: true }, `Deleted ${name}.`);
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
