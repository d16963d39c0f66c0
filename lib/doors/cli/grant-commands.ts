import { Argument, Option, type Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { describeScope, LEVELS } from '@/lib/pure/access';
import type { GivenGrant, GrantRecord } from '@/lib/pure/schemas/access';
import { group, remoteCommand } from './command';
import { keyIdOf } from './key-commands';
import { print, printList, warn } from './output';
import { Remote, type RemoteFlags } from './remote';
import { trustIdOf } from './trust-commands';

type GrantFlags = RemoteFlags &
  Partial<Record<'client' | 'project' | 'environment' | 'expiresAt', string>> & { everyClient?: true };

/** A key may be named by its fingerprint, and a trust by its name. */
async function subjectOf(remote: Remote, given: string): Promise<string> {
  if (given.includes('sk-cap-'))
    throw new KeywardError('usage', 'Name a key by its id or fingerprint, never by the key itself.');
  if (given.startsWith('trust:')) return `trust:${await trustIdOf(remote, given.slice('trust:'.length))}`;
  return given.startsWith('key:') ? `key:${await keyIdOf(remote, given.slice('key:'.length))}` : given;
}

async function add(given: string, level: string, options: GrantFlags): Promise<void> {
  const { client, project, environment, expiresAt } = options;
  // A forgotten flag must not hand out production.
  if ((client ?? project ?? environment ?? options.everyClient) === undefined)
    throw new KeywardError('usage', 'Say where: --client, --project, --environment, or --every-client.');
  const remote = Remote.from(options);
  const body = { subject: await subjectOf(remote, given), level, client, project, environment, expiresAt };
  const grant = await remote.json<GivenGrant>('POST', ['grants'], { body });
  warn(grant.warning);
  print(options, grant, `Gave ${grant.subject} ${grant.level} on ${describeScope(grant)}, as the grant ${grant.id}.`);
}

export function addGrantCommands(program: Command): void {
  const grants = group(
    program,
    'grants',
    'give and take access; a subject is user:<email>, group:<name>, key:<id> or trust:<name>',
    'grants list',
  );

  remoteCommand(grants, {
    usage: 'list [subject]',
    does: 'list the grants, or those of one subject',
    example: 'grants list group:developers',
  }).action(async (given: string | undefined, options: RemoteFlags) => {
    const remote = Remote.from(options);
    const items = await remote.all<GrantRecord>(['grants'], { subject: given && (await subjectOf(remote, given)) });
    printList(options, items, ['ID', 'SUBJECT', 'LEVEL', 'SCOPE', 'EXPIRES'], (grant) => [
      grant.id,
      grant.subject,
      grant.level,
      describeScope(grant),
      grant.expired ? 'expired' : grant.expiresAt,
    ]);
  });

  remoteCommand(grants, {
    usage: 'add <subject>',
    does: 'give access',
    example: 'grants add group:developers write --environment dev',
  })
    .addArgument(new Argument('<level>').choices(LEVELS))
    .option('--client <name>', 'on one client')
    .option('--project <name>', 'on the clients of a project')
    .option('--environment <name>', 'on the clients of an environment')
    .addOption(
      new Option('--every-client', 'on every client, now and later').conflicts(['client', 'project', 'environment']),
    )
    .option('--expires-at <time>', 'an ISO 8601 time with a zone, such as 2031-05-17T09:30Z')
    .action(add);

  remoteCommand(grants, {
    usage: 'remove <id>',
    does: 'take access away',
    example: 'grants remove 019b5a3c7e0100004be1f09a6c2d7e55',
  }).action(async (id: string, options: RemoteFlags) => {
    await Remote.from(options).call('DELETE', ['grants', id]);
    print(options, { id, deleted: true }, 'Removed the grant.');
  });
}
