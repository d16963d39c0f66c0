import { InvalidArgumentError, Option, type Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { plural } from '@/lib/base/text';
import type { PushReport, SyncDetails, SyncRecord } from '@/lib/pure/schemas/syncs';
import { commaList, group, remoteCommand, requireChange } from './command';
import { countedNames, print, printable, printList, table } from './output';
import { Remote, type RemoteFlags } from './remote';
import { askOnTerminal, readHiddenLine } from './terminal';

interface Flags extends RemoteFlags {
  kind?: string;
  target?: Record<string, string>;
  baseUrl?: string;
  names?: string[];
  token?: true;
  deployHook?: boolean;
  dryRun?: true;
  overwrite?: string[];
  removeCopies?: true;
  keepCopies?: true;
}

const pathOf = (client: string, ...rest: string[]): string[] => ['clients', client, 'syncs', ...rest];
const NAMES = [
  '--names <patterns>',
  'which secrets, such as "STRIPE_*,!STRIPE_DEBUG" (at first: all)',
  commaList,
] as const;
const UNDEPLOYED = 'The values take effect with the next deployment.';

function fields(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const pairs = text.split(/,(?=\s*\w+=)/).map((pair) => /^\s*(\w+)=(.+)$/.exec(pair));
  if (pairs.includes(null)) throw new InvalidArgumentError('It must look like repository=acme/shop,environment=prod.');
  return { ...earlier, ...Object.fromEntries(pairs.map((pair) => [pair?.[1] ?? '', pair?.[2] ?? ''])) };
}

function withSettings(command: Command, required: boolean): Command {
  const target = new Option('--target <fields>', 'where on the platform, as field=value with commas between');
  return command
    .addOption(target.argParser(fields).makeOptionMandatory(required))
    .option('--base-url <url>', 'in place of the platform’s own API, or "none"')
    .option(...NAMES);
}

const settingsOf = ({ target, baseUrl, names }: Flags): object => ({
  target,
  baseUrl: baseUrl === 'none' ? null : baseUrl,
  names,
});

const linesOf = ({ leftOut }: Pick<PushReport, 'leftOut'>): string[] =>
  leftOut.map(({ reason, names }) => `Left out: ${names.join(', ')}. ${reason}`);

async function push(client: string, name: string, options: Flags): Promise<void> {
  const { dryRun, overwrite, names } = options;
  const call = { body: { dryRun, overwrite, names }, seconds: 900 };
  const report = await Remote.from(options).json<PushReport>('POST', pathOf(client, name, 'push'), call);
  print(
    options,
    report,
    ...countedNames(report, ['added', 'changed', 'deleted']),
    ...linesOf(report),
    report.conflicts.length > 0 && 'To take a name over, give it to --overwrite.',
    report.awaitsDeployment && UNDEPLOYED,
    report.problem ? `Problem: ${printable(report.problem)}` : undefined,
    dryRun && 'Dry run: nothing was sent.',
  );
  if (!report.ok) process.exitCode = 1;
}

async function show(client: string, name: string, options: Flags): Promise<void> {
  const sync = await Remote.from(options).json<SyncDetails>('GET', pathOf(client, name));
  const facts = [
    ['State', sync.state],
    ['Names', sync.names.join(',')],
    ['Last accepted', sync.pushedAt],
    ['Last checked', sync.checkedAt],
    ['As a holder', `sync:${sync.id}`],
  ];
  const copies = sync.copies.map((copy) => [copy.name, copy.state]);
  print(
    options,
    sync,
    table([sync.name, sync.where], facts),
    copies.length > 0 && `\n${table(['COPY', 'STATE'], copies)}`,
    ...linesOf(sync),
    sync.awaitsDeployment && UNDEPLOYED,
    sync.problem ? `Problem: ${printable(sync.problem)}` : undefined,
  );
}

async function wantsRemoval(remote: Remote, path: string[], { removeCopies, keepCopies }: Flags): Promise<boolean> {
  if (removeCopies ?? keepCopies) return Boolean(removeCopies);
  const { copies, where } = await remote.json<SyncDetails>('GET', path);
  if (copies.length === 0) return false;
  const has = `It has written ${plural(copies.length, 'name')} to ${printable(where)}.`;
  const answer = (await askOnTerminal(`${has} Remove them there, or keep them? [remove/keep] `))?.trim().toLowerCase();
  if (answer === 'remove' || answer === 'keep') return answer === 'remove';
  throw new KeywardError('usage', `${has} Nothing was deleted. Add --remove-copies or --keep-copies.`);
}

export function addSyncCommands(program: Command): void {
  const syncs = group(program, 'syncs', 'keep a copy of a client’s secrets on a platform', 'syncs list shop');
  const add = (usage: string, does: string, example: string): Command =>
    remoteCommand(syncs, { usage, does, example: `syncs ${example}` });

  add('list <client>', 'list a client’s syncs', 'list shop').action(async (client: string, options: Flags) => {
    const items = await Remote.from(options).all<SyncRecord>(pathOf(client));
    printList(options, items, ['NAME', 'TO', 'STATE', 'PROBLEM'], (one) => [
      one.name,
      one.where,
      one.state,
      one.problem,
    ]);
  });

  add('show <client> <name>', 'show a sync, its copies and what it leaves out', 'show shop ci').action(show);

  const example = 'create shop ci --kind github --target repository=acme/shop';
  withSettings(add('create <client> <name>', 'create a sync, with a token from a prompt or a pipe', example), true)
    .requiredOption('--kind <platform>', 'github, vercel, cloudflare or aws')
    .action(async (client: string, name: string, options: Flags) => {
      const remote = Remote.from(options);
      const body = { name, kind: options.kind, ...settingsOf(options), token: await readHiddenLine('Token: ') };
      const made = await remote.json<SyncRecord>('POST', pathOf(client), { body });
      print(
        options,
        made,
        `Created the sync. Nothing was sent. Next: keyward syncs push ${made.client} ${made.name} --dry-run`,
      );
    });

  add('push <client> <name>', 'push now; the first push turns the sync on', 'push shop ci --dry-run')
    .option('--dry-run', 'only show what would be added, changed, deleted and left out')
    .option('--overwrite <names>', 'take over these names, which are on the platform already', commaList)
    .option(NAMES[0], 'with --dry-run: see what other patterns would do', commaList)
    .action(push);

  withSettings(add('update <client> <name>', 'change a sync', 'update shop ci --token'), false)
    .addOption(new Option('--token', 'read a new token from a prompt or a pipe').conflicts('deployHook'))
    .option('--deploy-hook', 'read a deploy hook’s URL from a prompt or a pipe')
    .option('--no-deploy-hook', 'call no deploy hook')
    .action(async (client: string, name: string, options: Flags) => {
      const remote = Remote.from(options);
      const { token, deployHook } = options;
      const changes = {
        ...settingsOf(options),
        token: token && (await readHiddenLine('Token: ')),
        deployHook: deployHook === false ? null : deployHook && (await readHiddenLine('Deploy hook: ')),
      };
      const body = requireChange(changes, 'syncs update');
      const saved = await remote.json<SyncRecord>('PATCH', pathOf(client, name), { body });
      print(options, saved, `Saved the sync.${saved.state === 'new' ? ' It is off until its next push.' : ''}`);
    });

  add('delete <client> <name>', 'delete a sync, and ask what becomes of its copies', 'delete shop ci --keep-copies')
    .addOption(new Option('--remove-copies', 'also delete what it wrote from the platform').conflicts('keepCopies'))
    .option('--keep-copies', 'leave that there')
    .action(async (client: string, name: string, options: Flags) => {
      const [remote, path] = [Remote.from(options), pathOf(client, name)];
      const removeCopies = await wantsRemoval(remote, path, options);
      await remote.call('DELETE', path, { query: { removeCopies }, seconds: 900 });
      print(
        options,
        { name, deleted: true, removeCopies },
        `Deleted the sync${removeCopies ? ' and its copies' : ''}.`,
      );
    });
}
