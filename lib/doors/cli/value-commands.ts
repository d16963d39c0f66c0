import type { Command } from 'commander';
import { searchableText } from '@/lib/base/decode';
import { KeywardError } from '@/lib/base/errors';
import { MORE_FOUND, NOT_SEARCHED, NOTHING_FOUND } from '@/lib/base/text';
import { FIND_TOO_LARGE, LIMITS } from '@/lib/pure/schemas/limits';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import type { FoundValues } from '@/lib/pure/schemas/values';
import { printChecklist } from './checklist-commands';
import { clientCommand } from './client-argument';
import { remoteCommand, wholeNumber } from './command';
import { print, printList, table, tell, warn } from './output';
import { Remote, type RemoteFlags } from './remote';
import { askHidden, readStandardInput } from './terminal';

async function readTextToSearch(): Promise<string> {
  if (askHidden) return askHidden('Text to search: ');
  return searchableText(await readStandardInput(LIMITS.findBytes, FIND_TOO_LARGE));
}

export function addValueCommands(secrets: Command): void {
  remoteCommand(secrets, {
    usage: 'find',
    does: 'say which secrets stand in the text on standard input',
    example: 'secrets find < paste.txt',
  }).action(async (options: RemoteFlags) => {
    const found = await Remote.from(options).json<FoundValues>('POST', ['find'], {
      body: { text: await readTextToSearch() },
    });
    const rows = found.items.map(({ line, client, name, version, current }) => [
      line,
      client,
      name,
      version,
      current ? 'current' : 'former',
    ]);
    print(
      options,
      found,
      rows.length > 0 ? table(['LINE', 'CLIENT', 'NAME', 'VERSION', 'VALUE'], rows) : NOTHING_FOUND,
    );
    if (found.more) warn(MORE_FOUND);
    if (found.withheld) warn(NOT_SEARCHED);
  });

  clientCommand(secrets, {
    usage: 'places <client> <name>',
    does: 'list the secrets that have the same value',
    example: 'secrets places billing-prod STRIPE_KEY',
  }).action(async (client: string, name: string, options: RemoteFlags) => {
    const items = await Remote.from(options).all<SecretRef>(['clients', client, 'secrets', name, 'places']);
    printList(options, items, ['CLIENT', 'NAME'], (place) => [place.client, place.name]);
  });

  clientCommand(secrets, {
    usage: 'set-sensitive <client> <name> <yes|no>',
    does: 'say whether a secret is sensitive; a setting is on no checklist, and is never masked or found',
    example: 'secrets set-sensitive billing-prod PORT no',
  }).action(async (client: string, name: string, answer: string, options: RemoteFlags) => {
    if (!['yes', 'no'].includes(answer)) throw new KeywardError('usage', 'The last word is yes or no.');
    const body = { sensitive: answer === 'yes' };
    const result = await Remote.from(options).json('PUT', ['clients', client, 'secrets', name, 'sensitive'], {
      body,
    });
    print(options, result, `${name} is ${body.sensitive ? '' : 'not '}sensitive.`);
  });

  clientCommand(secrets, {
    usage: 'leaked <client> <name>',
    does: 'report that a value has leaked, and show its checklist',
    example: 'secrets leaked billing-prod STRIPE_KEY --version 3',
  })
    .requiredOption('--version <number>', 'the one that "secrets find" has named', (text) => wholeNumber(text))
    .action(async (client: string, name: string, options: RemoteFlags & { version: number }) => {
      const remote = Remote.from(options);
      const body = { values: [{ client, name, version: options.version }] };
      const { actor } = await remote.json<{ actor: string }>('POST', ['leaks'], { body });
      tell(`Its checklist is ${actor}.`);
      await printChecklist(remote, actor, options);
    });
}
