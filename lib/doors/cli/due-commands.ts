import { Option, type Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { describeDue } from '@/lib/pure/due';
import type { DueSecret, DueSetting } from '@/lib/pure/schemas/secrets';
import { clientCommand } from './client-argument';
import { remoteCommand, wholeNumber } from './command';
import { print, table } from './output';
import { Remote, type RemoteFlags } from './remote';

type SetFlags = RemoteFlags & { by?: string; everyDays?: number; none?: boolean };

export function addDueCommands(secrets: Command): void {
  remoteCommand(secrets, {
    usage: 'due',
    does: 'list the secrets that are overdue or soon due',
    example: 'secrets due --days 60',
  })
    .option('--days <number>', 'how far to look ahead (default: as the overview)', (text) => wholeNumber(text))
    .action(async (options: RemoteFlags & { days?: number }) => {
      const query = { days: options.days, limit: 1000 };
      const due = await Remote.from(options).json<{ items: DueSecret[]; more: boolean }>('GET', ['due'], { query });
      const rows = due.items.map(({ client, name, at, reason }) => [client, name, at, reason]);
      print(options, due, table(['CLIENT', 'NAME', 'DUE', 'BY'], rows), due.more && 'These are the first 1,000.');
    });

  clientCommand(secrets, {
    usage: 'set-due <client> <name>',
    does: 'set the date or interval by which a secret must be changed',
    example: 'secrets set-due billing-prod STRIPE_KEY --every-days 90',
  })
    .option('--by <date>', 'such as 2031-05-17')
    .option('--every-days <number>', 'counted from the last change of its value', (text) => wholeNumber(text))
    .addOption(new Option('--none', 'remove its date or interval').conflicts(['by', 'everyDays']))
    .action(async (client: string, name: string, options: SetFlags) => {
      const { by: changeBy, everyDays, none } = options;
      if (changeBy === undefined && everyDays === undefined && !none)
        throw new KeywardError('usage', 'Give --by, --every-days or --none.');
      const path = ['clients', client, 'secrets', name, 'due'];
      const result = await Remote.from(options).json<DueSetting>('PUT', path, { body: { changeBy, everyDays } });
      print(options, result, `${result.name} ${result.due ? describeDue(result.due) : 'has no due date'}.`);
    });
}
