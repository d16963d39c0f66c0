import { InvalidArgumentError, type Command } from 'commander';
import { plural } from '@/lib/base/text';
import type { ReplacementRecord } from '@/lib/pure/schemas/replacements';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import { type ApprovalFlags, overrideOption, withApprovalFlags } from './approval';
import { group, remoteCommand } from './command';
import { movingTables } from './moving-tables';
import { DRY_RUN, print, printList } from './output';
import { readValuePlaintext } from './read-value';
import { Remote, type RemoteFlags } from './remote';

interface StartFlags
  extends RemoteFlags, ApprovalFlags, Partial<Record<'probe' | 'probeUrl' | 'probeHeader' | 'probePrefix', string>> {
  place?: SecretRef[];
  leaked?: true;
  exact?: true;
  dryRun?: true;
}
type EndFlags = RemoteFlags & ApprovalFlags & { force?: true; withoutProbe?: true };

function addPlace(text: string, places: SecretRef[] = []): SecretRef[] {
  const [client, name, more] = text.split('/');
  if (!client || !name || more !== undefined)
    throw new InvalidArgumentError('It must look like billing-prod/STRIPE_KEY.');
  return [...places, { client, name }];
}

const named = (places: ReplacementRecord['left']): string =>
  places.map(({ client, name, inside }) => `${client}/${name}${inside ? ' (inside a longer text)' : ''}`).join(', ');

function nextStep({ id, state, waitingFor, revokeUrl, confirmed, probe }: ReplacementRecord): string {
  if (!id) return DRY_RUN;
  if (state === 'rolled_back') return 'The old value is back. Revoke the new one if you no longer need it.';
  if (confirmed === 'probe') return `Done: ${probe} refuses the old value.`;
  if (confirmed) return 'Done. That the old value is revoked was not checked, and is recorded as a person’s word.';
  const revoke = `revoke the old value${revokeUrl ? ` at ${revokeUrl}` : ''}, and run "keyward replacements finish ${id}".`;
  if (state === 'ready') return `Nothing is known to have the old value. Now ${revoke}`;
  return `Waiting for ${waitingFor > 0 ? plural(waitingFor, 'holder') : 'the other places'}. Then ${revoke}`;
}

function show(options: RemoteFlags, record: ReplacementRecord): void {
  const { places, left, partial, endedAt, proposals = [] } = record;
  print(
    options,
    record,
    `${plural(places.length, 'place')}: ${named(places)}`,
    left.length > 0 && `Left with the old value: ${named(left)}`,
    ...proposals.map(({ id, client }) => `${client} waits for approval: keyward proposals show ${id}`),
    partial && !endedAt && 'You do not see every client, so the old value may be in use in others.',
    ...movingTables(record),
    `\n${nextStep(record)}`,
  );
}

export function addReplacementCommands(program: Command): void {
  const parent = group(
    program,
    'replacements',
    'exchange a credential for a new one in all its places',
    'replacements list',
  );
  const on = (usage: string, does: string, example: string): Command =>
    remoteCommand(parent, { usage, does, example: `replacements ${example}` });

  withApprovalFlags(
    on(
      'start <client> <name>',
      'store a new value in every place of the old one, from standard input or a hidden prompt',
      'start billing-prod STRIPE_KEY --dry-run < new-key.txt',
    ),
    [],
    'make a proposal for each protected client, and change the others',
  )
    .option('--place <client/name>', 'change only this place; repeat it for more', addPlace)
    .option('--leaked', 'the old value has leaked')
    .option('--probe <provider>', 'try both values at openai, anthropic, stripe, github, slack or sendgrid')
    .option('--probe-url <url>', 'try them with a GET of this address')
    .option('--probe-header <name>', 'the header that carries the value (default: Authorization)')
    .option('--probe-prefix <text>', 'what stands before it (default: "Bearer " in Authorization)')
    .option('--exact', 'keep a line end or byte-order mark around a value of one line')
    .option('--dry-run', 'show the places and their holders, and store nothing')
    .action(async (client: string, name: string, options: StartFlags) => {
      const remote = Remote.from(options);
      const { place: places, leaked, dryRun, exact, propose, override } = options;
      const given = {
        provider: options.probe,
        url: options.probeUrl,
        header: options.probeHeader,
        prefix: options.probePrefix,
      };
      const probe = Object.values(given).some((part) => part !== undefined) ? given : undefined;
      // The server refuses an empty value, so there is nothing to ask.
      const value = await readValuePlaintext(name, { exact, yes: true });
      show(
        options,
        await remote.json('POST', ['replacements'], {
          body: { client, name, value, places, leaked, probe, dryRun, propose, override },
        }),
      );
    });

  on('list', 'list replacements, the newest first', 'list').action(async (options: RemoteFlags) => {
    const items = await Remote.from(options).all<ReplacementRecord>(['replacements']);
    printList(options, items, ['ID', 'PLACES', 'STATE', 'WAITING FOR', 'STARTED'], (item) => [
      item.id,
      `${named(item.places.slice(0, 1))}${item.places.length > 1 ? ` and ${item.places.length - 1} more` : ''}`,
      item.confirmed ? `done, by a ${item.confirmed}` : item.state,
      item.endedAt ? null : item.waitingFor,
      item.createdAt,
    ]);
  });
  on('show <id>', 'show a replacement, and who still has its old value', 'show ID').action(
    async (id: string, options: RemoteFlags) =>
      show(options, await Remote.from(options).json('GET', ['replacements', id])),
  );

  const ending =
    (verb: string) =>
    async (id: string, options: EndFlags): Promise<void> => {
      const body = { force: options.force, withoutProbe: options.withoutProbe, override: options.override };
      show(options, await Remote.from(options).json('POST', ['replacements', id, verb], { body }));
    };
  on('finish <id>', 'say that the old value is revoked, which a probe then checks', 'finish ID')
    .option('--force', 'even if something still has the old value, or the probe cannot tell')
    .option('--without-probe', 'for an admin whose probe accepts anything')
    .action(ending('finish'));
  on('rollback <id>', 'put the old value back in all its places', 'rollback ID')
    .option('--force', 'even if it has leaked, or the probe refuses it')
    .addOption(overrideOption())
    .action(ending('rollback'));
}
