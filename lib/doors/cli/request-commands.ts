import type { Command } from 'commander';
import type { MadeRequest, RequestRecord } from '@/lib/pure/schemas/requests';
import { clientCommand } from './client-argument';
import { commaList, group, remoteCommand } from './command';
import { print, printList, tell, warn } from './output';
import { Remote, type RemoteFlags } from './remote';

export function addRequestCommand(secrets: Command): void {
  clientCommand(secrets, {
    usage: 'request <client> <name> [more...]',
    does: 'print a link through which someone with no account hands in these values, once',
    example: 'secrets request billing-prod STRIPE_KEY --note "The live key, please"',
  })
    .option('--note <text>', 'what they read on the page')
    .option('--expires-at <time>', 'in ISO 8601, within 30 days (default: in 3 days)')
    .action(
      async (
        client: string,
        name: string,
        more: string[],
        options: RemoteFlags & { note?: string; expiresAt?: string },
      ) => {
        const body = { names: [name, ...more].flatMap(commaList), note: options.note, expiresAt: options.expiresAt };
        const made = await Remote.from(options).json<MadeRequest>('POST', ['clients', client, 'requests'], { body });
        warn(made.warning);
        if (!options.json)
          tell(
            `Send them this link. It works once, until ${made.expiresAt}, and what they enter becomes a proposal for ${client}.`,
          );
        print(options, made, made.url);
      },
    );
}

export function addRequestCommands(program: Command): void {
  const parent = group(program, 'requests', 'list and end the links of "secrets request"', 'requests list');
  remoteCommand(parent, { usage: 'list', does: 'list those that still work', example: 'requests list' }).action(
    async (options: RemoteFlags) => {
      const items = await Remote.from(options).all<RequestRecord>(['requests']);
      printList(options, items, ['ID', 'CLIENT', 'BY', 'EXPIRES', 'NAMES'], (one) => [
        one.id,
        one.client,
        one.createdBy,
        one.expiresAt,
        one.names.join(', '),
      ]);
    },
  );
  remoteCommand(parent, { usage: 'delete <id>', does: 'end a link', example: 'requests delete ID' }).action(
    async (id: string, options: RemoteFlags) => {
      await Remote.from(options).call('DELETE', ['requests', id]);
      print(options, { id, deleted: true }, 'The link no longer works.');
    },
  );
}
