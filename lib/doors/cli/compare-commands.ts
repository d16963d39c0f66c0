import type { Command } from 'commander';
import { someNames } from '@/lib/base/text';
import type { CopyResult } from '@/lib/pure/schemas/changes';
import type { Difference } from '@/lib/pure/schemas/projects';
import { type ApprovalFlags, describeProposed, withApprovalFlags } from './approval';
import { clientCommand } from './client-argument';
import { countedNames, DRY_RUN, print, printList, warn } from './output';
import { Remote, type RemoteFlags } from './remote';

type CopyFlags = RemoteFlags & ApprovalFlags & { overwrite?: boolean; dryRun?: boolean };

export function addCompareCommands(secrets: Command): void {
  clientCommand(secrets, {
    usage: 'diff <client> <other>',
    does: 'say of each name whether two clients have the same value, and print none',
    example: 'secrets diff billing-staging billing-prod',
  }).action(async (client: string, other: string, options: RemoteFlags) => {
    const items = await Remote.from(options).all<Difference>(['clients', client, 'diff'], { with: other });
    const words = { only_here: `only in ${client}`, only_there: `only in ${other}`, unreadable: 'cannot be read' };
    printList(options, items, ['NAME', 'VALUE'], ({ name, state }) => [
      name,
      state === 'same' || state === 'different' ? state : words[state],
    ]);
  });

  withApprovalFlags(
    clientCommand(secrets, {
      usage: 'copy <from> <to> [names...]',
      does: 'copy the named secrets, or all that <to> lacks, as one change',
      example: 'secrets copy billing-staging billing-prod SENTRY_DSN',
      clientAt: 1,
    }),
  )
    .option('--overwrite', 'replace values that differ')
    .option('--note <text>', 'a note for the history')
    .option('--dry-run', 'show what would change and store nothing')
    .action(async (from: string, to: string, names: string[], options: CopyFlags) => {
      const { overwrite, dryRun, note, propose, override } = options;
      const remote = Remote.from(options);
      const result = await remote.json<CopyResult>('POST', ['clients', to, 'copy'], {
        body: { from, names: names.length > 0 ? names : undefined, overwrite, dryRun, note, propose, override },
      });
      warn(result.empty && `These are empty in ${to}: ${someNames(result.empty)}.`);
      print(
        options,
        result,
        ...countedNames(result, ['added', 'changed', 'unchanged']),
        dryRun ? DRY_RUN : propose && describeProposed(remote, result.proposal),
      );
    });
}
