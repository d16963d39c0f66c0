import { InvalidArgumentError, Option, type Command } from 'commander';
import { describeLoan } from '@/lib/base/text';
import type { Identity } from '@/lib/pure/schemas/logins';
import type { ShortKeyRecord } from '@/lib/pure/schemas/trusts';
import { remoteCommand } from './command';
import { print, printable, tell } from './output';
import { findProject } from './project-file';
import { Remote, type RemoteFlags } from './remote';

interface LendFlags extends RemoteFlags {
  label: string;
  level: string;
  hours?: number;
  client?: string;
  project?: string;
  environment?: string;
  everyClient?: boolean;
}

function hoursIn(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a number, such as 8 or 0.5.');
}

const ALLOWS: Record<string, string> = {
  list: 'sees names and no values',
  read: 'reads values',
  write: 'reads and writes values',
};

async function lend(options: LendFlags): Promise<void> {
  const { label, level, hours, project, environment, everyClient } = options;
  const client =
    options.client ?? (everyClient || (project ?? environment) !== undefined ? undefined : findProject()?.client);
  const lent = await Remote.from(options).json<ShortKeyRecord>('POST', ['lend'], {
    body: { label, level, hours, client, project, environment },
  });
  const scope = client ?? ([project, environment].filter(Boolean).join(' ') || 'every client');
  if (!options.json)
    tell(`Until ${lent.expiresAt}, this key ${ALLOWS[level]} in ${scope}, as far as you may. It is shown this once.`);
  print(options, lent, lent.key);
}

export function addLendCommand(program: Command): void {
  remoteCommand(program, {
    usage: 'lend',
    does: 'print a short-lived key for a coding agent; by default it sees names and no values',
    example: 'lend --label agent > agent.key',
  })
    .option('--label <text>', 'what the audit log calls it', 'agent')
    .addOption(new Option('--level <level>', 'the most that it may do').choices(Object.keys(ALLOWS)).default('list'))
    .option('--client <name>', 'only this client (default: that of .keyward.json)')
    .option('--project <name>', 'only this project')
    .option('--environment <name>', 'only this environment')
    .addOption(new Option('--every-client', 'all that you reach').conflicts(['client', 'project', 'environment']))
    .option('--hours <number>', 'how long it lasts, at most 24 (default: 8)', hoursIn)
    .action(lend);
}

export function addWhoamiCommand(program: Command): void {
  remoteCommand(program, {
    usage: 'whoami',
    does: 'say as whom the commands act here, on which server and for which client',
    example: 'whoami',
  }).action(async (options: RemoteFlags) => {
    const remote = Remote.from(options);
    const identity = await remote.json<Identity>('GET', ['whoami']);
    const { actor, name, key, role, client, loan, expiresAt, protectedUntil } = identity;
    const project = findProject();
    const facts = {
      Server: remote.url,
      You: `${name} (${[actor, role].filter(Boolean).join(', ')})`,
      Key: `${key}${client ? `, bound to ${client}` : ''}${expiresAt ? `, until ${expiresAt}` : ''}`,
      Also: protectedUntil && `reads protected clients until ${protectedUntil}`,
      Loan: loan && `to ${loan.label}, with ${describeLoan(loan)}`,
      Client: project?.client && `${project.client}, from ${project.file}`,
    };
    print(
      options,
      {
        url: remote.url,
        ...identity,
        project: project ? { file: project.file, client: project.client ?? null } : null,
      },
      ...Object.entries(facts).map(([title, fact]) => (fact ? printable(`${title.padEnd(8)}${fact}`) : undefined)),
    );
  });
}
