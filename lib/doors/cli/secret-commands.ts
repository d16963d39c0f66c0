import { type Command, Option } from 'commander';
import { describeMarks } from '@/lib/base/text';
import { EXPORT_FORMATS } from '@/lib/pure/schemas/limits';
import type { PlaintextSecret, SecretRecord, WrittenSecret } from '@/lib/pure/schemas/secrets';
import { group, remoteCommand, wholeNumber } from './command';
import { addCompareCommands } from './compare-commands';
import { addDueCommands } from './due-commands';
import { masksInJobLog } from './github-actions';
import { addHoldersCommand } from './holder-commands';
import { addImportCommand } from './import-command';
import { askForSettings, maskSecrets } from './mask-secrets';
import { print, printList, warn, writeOut } from './output';
import { readValuePlaintext, type ValueFlags } from './read-value';
import { Remote, type RemoteFlags } from './remote';
import { addValueCommands } from './value-commands';

const secretPath = (client: string, name: string): string[] => ['clients', client, 'secrets', name];

function remarksOn({ note, ...secret }: SecretRecord): string {
  const marks = describeMarks(secret);
  return marks.length > 0 ? `[${marks.join(', ')}] ${note}` : note;
}

export function addSecretCommands(program: Command): void {
  const secrets = group(program, 'secrets', 'read and write a client’s secrets', 'secrets list billing-prod');

  remoteCommand(secrets, {
    usage: 'list <client>',
    does: 'list the names',
    example: 'secrets list billing-prod',
  }).action(async (client: string, options: RemoteFlags) => {
    const items = await Remote.from(options).all<SecretRecord>(['clients', client, 'secrets']);
    printList(options, items, ['NAME', 'VERSION', 'UPDATED', 'NOTE'], (item) => [
      item.name,
      item.version,
      item.updatedAt,
      item.readable ? remarksOn(item) : 'DOES NOT DECRYPT',
    ]);
  });

  remoteCommand(secrets, {
    usage: 'get <client> <name>',
    does: 'print a value, with nothing added',
    example: 'secrets get billing-prod DATABASE_URL',
  })
    .option('--version <number>', 'an earlier version', (text) => wholeNumber(text))
    .option('--raw', 'a template as it was written')
    .action(async (client: string, name: string, options: RemoteFlags & { version?: number; raw?: boolean }) => {
      const remote = Remote.from(options);
      const secret = await remote.json<PlaintextSecret>('GET', secretPath(client, name), {
        query: { version: options.version, raw: options.raw },
      });
      await maskSecrets({ [name]: secret.value }, await askForSettings(remote, client, name));
      if (options.json) print(options, secret);
      else writeOut(process.stdout.isTTY ? `${secret.value}\n` : secret.value);
    });

  remoteCommand(secrets, {
    usage: 'set <client> <name>',
    does: 'store a value from standard input or a hidden prompt',
    example: 'secrets set billing-prod TLS_KEY < key.pem',
  })
    .option('--expected-version <number>', 'refuse if the secret is at another version', (text) => wholeNumber(text))
    .option('--template', 'fill in its ${NAME} parts when it is read')
    .option('--exact', 'keep a line end or byte-order mark around a value of one line')
    .option('--yes', 'store an empty value')
    .action(
      async (
        client: string,
        name: string,
        options: RemoteFlags & ValueFlags & { expectedVersion?: number; template?: boolean },
      ) => {
        const remote = Remote.from(options);
        const written = await remote.json<WrittenSecret>('PUT', secretPath(client, name), {
          body: {
            value: await readValuePlaintext(name, options),
            template: options.template,
            expectedVersion: options.expectedVersion,
          },
        });
        if (written.overrides)
          warn(
            `${client} had ${name} from ${written.overrides}, and no longer follows that one. "keyward secrets delete" brings it back.`,
          );
        print(options, written, `Stored ${written.name} as version ${written.version}.`);
      },
    );

  remoteCommand(secrets, {
    usage: 'delete <client> <name>',
    does: 'delete a secret; the dashboard can bring it back for 30 days',
    example: 'secrets delete billing-prod OLD_TOKEN',
  }).action(async (client: string, name: string, options: RemoteFlags) => {
    const { headers } = await Remote.from(options).call('DELETE', secretPath(client, name));
    warn(headers['keyward-warning']);
    print(options, { name, deleted: true }, `Deleted ${name}.`);
  });

  addHoldersCommand(secrets);
  addValueCommands(secrets);
  addDueCommands(secrets);
  addCompareCommands(secrets);
  addImportCommand(secrets);

  remoteCommand(secrets, {
    usage: 'export <client>',
    does: 'print all values',
    example: 'secrets export billing-prod --format k8s',
  })
    .addOption(new Option('--format <format>').choices(EXPORT_FORMATS).default('json'))
    .action(async (client: string, options: RemoteFlags & { format: string }) => {
      const remote = Remote.from(options);
      const route = ['clients', client, 'export'];
      const format = options.json ? 'json' : options.format;
      const { headers, body } = await remote.call('GET', route, { query: { format } });
      if (masksInJobLog()) {
        const plain = format === 'json' ? body : (await remote.call('GET', route)).body;
        await maskSecrets(JSON.parse(plain.toString()) as Record<string, string>, await askForSettings(remote, client));
      }
      writeOut(body);
      warn(headers['keyward-warning']);
    });
}
