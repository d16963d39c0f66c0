import type { Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { HIDDEN_VALUES, plural, shellWord } from '@/lib/base/text';
import type { ChecklistItem, ChecklistPage, ExposureList } from '@/lib/pure/schemas/holders';
import { group, remoteCommand } from './command';
import { print, table, tell, warn } from './output';
import { Remote, type RemoteFlags } from './remote';

export async function printExposure(remote: Remote, actor: string, options: RemoteFlags): Promise<void> {
  const list = await remote.whole<ExposureList>(['exposure'], { actor });
  const rows = list.items.map(({ client, name, version, at }) => [client, name, version, at]);
  print(options, list, table(['CLIENT', 'NAME', 'VERSION', 'SINCE'], rows));
  if (list.replaced > 0)
    tell(
      `Replaced here, but not known to be revoked: ${plural(list.replaced, 'value')}. See "keyward checklist show ${shellWord(actor)}".`,
    );
  warn(HIDDEN_VALUES[list.hidden]);
}

export async function printChecklist(remote: Remote, actor: string, options: RemoteFlags): Promise<void> {
  const list = await remote.whole<ChecklistPage>(['checklist'], { actor });
  const rows = list.items.map(({ client, name, version, state }) => [client, name, version, state.replace('_', ' ')]);
  print(options, { actor, ...list }, table(['CLIENT', 'NAME', 'VERSION', 'STATE'], rows));
  warn(HIDDEN_VALUES[list.hidden]);
}

export function addChecklistCommands(program: Command): void {
  const checklist = group(
    program,
    'checklist',
    'follow leaked values until they are revoked',
    'checklist show user:dev@example.com',
  );

  remoteCommand(checklist, {
    usage: 'show <actor>',
    does: 'list every value that it has had: in use, replaced or revoked',
    example: 'checklist show user:dev@example.com',
  }).action((actor: string, options: RemoteFlags) => printChecklist(Remote.from(options), actor, options));

  remoteCommand(checklist, {
    usage: 'confirm <actor> <client> <name>',
    does: 'say that a secret’s replaced values have been revoked where they were issued',
    example: 'checklist confirm user:dev@example.com billing-prod STRIPE_KEY',
  }).action(async (actor: string, client: string, name: string, options: RemoteFlags) => {
    const remote = Remote.from(options);
    const values = (await remote.all<ChecklistItem>(['checklist'], { actor }))
      .filter((item) => item.state === 'replaced' && item.client === client.toLowerCase() && item.name === name)
      .map(({ version }) => ({ client, name, version }));
    if (values.length === 0)
      throw new KeywardError(
        'conflict',
        'That list has no replaced value of that secret. One that is still in use must be replaced first.',
      );
    await remote.call('POST', ['checklist', 'confirm'], { body: { actor, values } });
    print(options, { values }, `Confirmed ${plural(values.length, 'old value')} of ${name} as revoked.`);
  });
}
