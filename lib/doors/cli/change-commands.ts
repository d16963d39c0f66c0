import type { Command } from 'commander';
import { someNames } from '@/lib/base/text';
import type { ChangedNames, ChangeRecord, ChangeOrProposal } from '@/lib/pure/schemas/changes';
import type { Page } from '@/lib/pure/schemas/common';
import { type ApprovalFlags, describeProposed, withApprovalFlags } from './approval';
import { clientCommand } from './client-argument';
import { group, wholeNumber } from './command';
import { countedNames, DRY_RUN, print, table, warn } from './output';
import { Remote, type RemoteFlags } from './remote';

export function summaryOf({ added, changed, deleted }: ChangedNames): string {
  const marked = (mark: string, names: string[]): string[] => names.map((name) => mark + name);
  return someNames([...marked('+', added), ...marked('~', changed), ...marked('-', deleted)]);
}

export function addChangeCommands(program: Command): void {
  const changes = group(program, 'changes', 'list and undo the changes of a client', 'changes list billing-prod');

  clientCommand(changes, {
    usage: 'list <client>',
    does: 'list the changes, newest first: + added, ~ changed, - deleted',
    example: 'changes list billing-prod',
  })
    .option('--limit <number>', 'how many (default: 100)', (text) => wholeNumber(text, 1000))
    .option('--before <revision>', 'only older ones', (text) => wholeNumber(text))
    .action(async (client: string, options: RemoteFlags & { limit?: number; before?: number }) => {
      const page = await Remote.from(options).json<Page<ChangeRecord>>('GET', ['clients', client, 'changes'], {
        query: { limit: options.limit, cursor: options.before },
      });
      const rows = page.items.map((one) => [one.revision, one.at, one.by, one.kind, one.note, summaryOf(one)]);
      const more = page.nextCursor !== null && `There are more. Add --before ${page.nextCursor}.`;
      print(options, page, table(['REVISION', 'AT', 'BY', 'KIND', 'NOTE', 'SECRETS'], rows), more);
    });

  withApprovalFlags(
    clientCommand(changes, {
      usage: 'undo <client> <revision>',
      does: 'take a change back, as a new one',
      example: 'changes undo billing-prod 12 --dry-run',
    }),
  )
    .option('--dry-run', 'show what would change and store nothing')
    .action(async (client: string, revision: string, options: RemoteFlags & ApprovalFlags & { dryRun?: boolean }) => {
      const path = ['clients', client, 'changes', revision, 'undo'];
      const { dryRun, propose, override } = options;
      const remote = Remote.from(options);
      const result = await remote.json<ChangeOrProposal>('POST', path, { query: { dryRun, propose, override } });
      warn(result.warning);
      const outcome = dryRun
        ? DRY_RUN
        : propose
          ? describeProposed(remote, result.proposal)
          : `Undid revision ${revision}, as revision ${result.revision}.`;
      print(options, result, ...countedNames(result, ['added', 'changed', 'deleted']), outcome);
    });
}
