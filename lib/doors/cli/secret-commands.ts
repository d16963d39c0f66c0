import { type Command, Option } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { describeMarks } from '@/lib/base/text';
import { EXPORT_FORMATS } from '@/lib/pure/schemas/limits';
import type { ClientRecord, PlaintextSecret, SecretRecord, WrittenSecret } from '@/lib/pure/schemas/secrets';
import { type ApprovalFlags, noteOption, sendAsChange, withApprovalFlags } from './approval';
import { clientCommand } from './client-argument';
import { group, wholeNumber } from './command';
import { addCompareCommands } from './compare-commands';
import { addDueCommands } from './due-commands';
import { masksInJobLog } from './github-actions';
import { addHoldersCommand } from './holder-commands';
import { addImportCommand } from './import-command';
import { askForSettings, maskSecrets } from './mask-secrets';
import { print, printList, printValue, tellPersonal, warn, writeOut } from './output';
import { deletePersonal, listPersonal, setPersonal } from './personal-values';
import { readValuePlaintext, type ValueFlags } from './read-value';
import { Remote, type RemoteFlags } from './remote';
import { addRequestCommand } from './request-commands';
import { addValueCommands } from './value-commands';

type Flags = RemoteFlags & ApprovalFlags & { personal?: boolean };

const secretPath = (client: string, name: string): string[] => ['clients', client, 'secrets', name];

function remarksOn({ note, ...secret }: SecretRecord): string {
  const marks = describeMarks(secret);
  return marks.length > 0 ? `[${marks.join(', ')}] ${note}` : note;
}

/** Below a project file, `secrets set billing-prod` with the name forgotten would store its value in another client. */
async function refuseClientAsName(remote: Remote, name: string): Promise<void> {
  if (name !== name.toLowerCase()) return;
  const clients = await remote.all<ClientRecord>(['clients'], { search: name }).catch(() => []);
  if (clients.some((client) => client.name === name))
    throw new KeywardError('usage', `${name} is a client. Write "keyward secrets set CLIENT NAME".`);
}

export function addSecretCommands(program: Command): void {
  const secrets = group(program, 'secrets', 'read and write a client’s secrets', 'secrets list billing-prod');

  clientCommand(secrets, {
    usage: 'list <client>',
    does: 'list the names',
    example: 'secrets list billing-prod',
  })
    .option('--personal', 'those of your personal values')
    .action(async (client: string, options: Flags) => {
      if (options.personal) return listPersonal(client, options);
      const items = await Remote.from(options).all<SecretRecord>(['clients', client, 'secrets']);
      printList(options, items, ['NAME', 'VERSION', 'UPDATED', 'NOTE'], (item) => [
        item.name,
        item.version,
        item.updatedAt,
        item.readable ? remarksOn(item) : 'DOES NOT DECRYPT',
      ]);
    });

  clientCommand(secrets, {
    usage: 'get <client> <name>',
    does: 'print a value, with nothing added',
    example: 'secrets get billing-prod DATABASE_URL',
  })
    .option('--version <number>', 'an earlier version', (text) => wholeNumber(text))
    .option('--raw', 'a template as it was written')
    .option('--no-personal', 'the shared value, without your personal ones')
    .action(async (client: string, name: string, options: Flags & { version?: number; raw?: boolean }) => {
      const remote = Remote.from(options);
      const secret = await remote.json<PlaintextSecret>('GET', secretPath(client, name), {
        query: { version: options.version, raw: options.raw, personal: options.personal ? undefined : false },
      });
      tellPersonal(secret.personal?.join(', '));
      await maskSecrets({ [name]: secret.value }, await askForSettings(remote, client, { search: name }));
      printValue(options, secret);
    });

  withApprovalFlags(
    clientCommand(secrets, {
      usage: 'set <client> <name>',
      does: 'store a value from standard input or a hidden prompt',
      example: 'secrets set billing-prod TLS_KEY < key.pem',
    }),
    ['personal', 'expectedVersion'],
  )
    .option('--expected-version <number>', 'refuse if the secret is at another version', (text) => wholeNumber(text))
    .option('--template', 'fill in its ${NAME} parts when it is read')
    .addOption(
      new Option('--personal', 'for yourself alone, in the place of the shared value').conflicts([
        'template',
        'expectedVersion',
      ]),
    )
    .option('--exact', 'keep a line end or byte-order mark around a value of one line')
    .option('--yes', 'store an empty value')
    .addOption(noteOption())
    .action(
      async (
        client: string,
        name: string,
        options: Flags & ValueFlags & { expectedVersion?: number; template?: boolean },
        { args }: Command,
      ) => {
        const remote = Remote.from(options);
        if (args.length === 1) await refuseClientAsName(remote, name);
        if (options.personal) return setPersonal(remote, { client, name }, options);
        const content = { value: await readValuePlaintext(name, options), template: options.template };
        if (await sendAsChange(remote, client, { set: { [name]: content } }, options)) return;
        const written = await remote.json<WrittenSecret>('PUT', secretPath(client, name), {
          body: { ...content, expectedVersion: options.expectedVersion },
        });
        if (written.overrides)
          warn(
            `${client} had ${name} from ${written.overrides}, and no longer follows that one. "keyward secrets delete" brings it back.`,
          );
        print(
          options,
          written,
          `Stored ${written.name}${args.length === 1 ? ` in ${client}` : ''} as version ${written.version}.`,
        );
      },
    );

  withApprovalFlags(
    clientCommand(secrets, {
      usage: 'delete <client> <name>',
      does: 'delete a secret; the dashboard can bring it back for 30 days',
      example: 'secrets delete billing-prod OLD_TOKEN',
    }),
    ['personal'],
  )
    .option('--personal', 'delete your personal value, for good, and leave the shared one')
    .addOption(noteOption())
    .action(async (client: string, name: string, options: Flags, { args }: Command) => {
      if (options.personal) return deletePersonal({ client, name }, options);
      const remote = Remote.from(options);
      if (await sendAsChange(remote, client, { delete: [name] }, options)) return;
      const { headers } = await remote.call('DELETE', secretPath(client, name));
      warn(headers['keyward-warning']);
      print(options, { name, deleted: true }, `Deleted ${name}${args.length === 1 ? ` from ${client}` : ''}.`);
    });

  addHoldersCommand(secrets);
  addValueCommands(secrets);
  addDueCommands(secrets);
  addCompareCommands(secrets);
  addImportCommand(secrets);
  addRequestCommand(secrets);

  clientCommand(secrets, {
    usage: 'export <client>',
    does: 'print all values',
    example: 'secrets export billing-prod --format k8s',
  })
    .addOption(new Option('--format <format>').choices(EXPORT_FORMATS).default('json'))
    .option('--no-personal', 'the shared values, without your personal ones')
    .action(async (client: string, options: Flags & { format: string }) => {
      const remote = Remote.from(options);
      const route = ['clients', client, 'export'];
      const format = options.json ? 'json' : options.format;
      const personal = options.personal ? undefined : false;
      const { headers, body } = await remote.call('GET', route, { query: { format, personal } });
      if (masksInJobLog()) {
        const plain = format === 'json' ? body : (await remote.call('GET', route, { query: { personal } })).body;
        await maskSecrets(JSON.parse(plain.toString()) as Record<string, string>, await askForSettings(remote, client));
      }
      writeOut(body);
      tellPersonal(headers['keyward-personal']?.toString());
      warn(headers['keyward-warning']);
    });
}
