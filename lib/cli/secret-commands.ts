import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import { Option, type Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { readBytes } from '@/lib/base/files';
import { IMPORT_TOO_LARGE, LIMITS } from '@/lib/schemas/limits';
import {
  exportFormat,
  importFormat,
  type ClientRecord,
  type ImportResult,
  type PlaintextSecret,
  type SecretRecord,
  type WrittenSecret,
} from '@/lib/schemas/secrets';
import { group, remoteCommand, wholeNumber } from './command';
import { print, table, tell } from './output';
import { Remote, type RemoteFlags } from './remote';
import { askHidden, readStandardInput } from './terminal';

interface ImportFlags extends RemoteFlags {
  format?: string;
  dryRun?: boolean;
  passphraseFile?: string;
  sshKey?: string;
}

const ENDINGS: Record<string, string> = {
  '.json': 'json',
  '.yaml': 'yaml',
  '.yml': 'yaml',
  '.csv': 'csv',
  '.tsv': 'csv',
};
const secretPath = (client: string, name: string): string[] => ['clients', client, 'secrets', name];

async function readValuePlaintext(name: string): Promise<string> {
  if (askHidden) return askHidden(`Value of ${name}: `);
  const bytes = await readStandardInput(LIMITS.valueBytes, 'A value is limited to 256 KiB.');
  if (!isUtf8(bytes))
    throw new KeywardError(
      'invalid_input',
      'Standard input is not UTF-8 text. Convert it, or store binary data as base64.',
    );
  const value = bytes.toString();
  if (/^[^\n]*\n$/.test(value))
    tell('Warning: the value ends with a line end, which is kept. Use printf instead of echo to leave it out.');
  return value;
}

async function importFile(client: string, file: string, options: ImportFlags): Promise<void> {
  const remote = Remote.from(options);
  if ((fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0) > LIMITS.importBytes)
    throw new KeywardError('too_large', IMPORT_TOO_LARGE);
  let body = file === '-' ? await readStandardInput(LIMITS.importBytes, IMPORT_TOO_LARGE) : readBytes(file);
  let format = options.format ?? ENDINGS[path.extname(file).toLowerCase()];
  let warnings: ImportResult['warnings'] = [];
  if (format === 'picoclaw') {
    const { readPicoclawPlaintext } = await import('./read-picoclaw');
    const entries = await readPicoclawPlaintext(body, path.dirname(path.resolve(file)), {
      file: options.passphraseFile,
      sshKey: options.sshKey,
      ask: askHidden,
    });
    [body, format, warnings] = [
      Buffer.from(JSON.stringify(Object.fromEntries(entries.plaintexts))),
      'json',
      entries.warnings,
    ];
  }
  const result = await remote.json<ImportResult>('POST', ['clients', client, 'import'], {
    query: { format, dryRun: options.dryRun },
    body,
  });
  result.warnings.push(...warnings);
  if (!options.json)
    for (const { name, line, message } of result.warnings) tell(`Warning: ${name}, line ${line}: ${message}`);
  const lists = (['added', 'changed', 'unchanged'] as const).map(
    (kind) => `${result[kind].length} ${kind}${result[kind].length > 0 ? `: ${result[kind].join(', ')}` : ''}`,
  );
  print(options, result, ...lists, options.dryRun && 'Dry run: nothing was stored.');
}

function addClientCommands(program: Command): void {
  const clients = group(program, 'clients', 'list and create clients', 'clients create billing-prod');
  remoteCommand(clients, { usage: 'list', does: 'list the clients', example: 'clients list' }).action(
    async (options: RemoteFlags) => {
      const items = await Remote.from(options).all<ClientRecord>(['clients']);
      print(options, { items, nextCursor: null }, ...items.map(({ name }) => name));
    },
  );
  remoteCommand(clients, {
    usage: 'create <name>',
    does: 'create a client',
    example: 'clients create billing-prod',
  }).action(async (name: string, options: RemoteFlags) => {
    const client = await Remote.from(options).json<ClientRecord>('POST', ['clients'], { body: { name } });
    print(options, client, `Created ${client.name}.`);
  });
}

export function addSecretCommands(program: Command): void {
  addClientCommands(program);
  const secrets = group(program, 'secrets', 'read and write a client’s secrets', 'secrets list billing-prod');

  remoteCommand(secrets, {
    usage: 'list <client>',
    does: 'list the names',
    example: 'secrets list billing-prod',
  }).action(async (client: string, options: RemoteFlags) => {
    const items = await Remote.from(options).all<SecretRecord>(['clients', client, 'secrets']);
    const rows = items.map((item) => [
      item.name,
      item.version,
      item.updatedAt,
      item.readable ? item.note : 'DOES NOT DECRYPT',
    ]);
    print(options, { items, nextCursor: null }, table(['NAME', 'VERSION', 'UPDATED', 'NOTE'], rows));
  });

  remoteCommand(secrets, {
    usage: 'get <client> <name>',
    does: 'print a value exactly as it is stored',
    example: 'secrets get billing-prod DATABASE_URL',
  })
    .option('--version <number>', 'an earlier version', (text) => wholeNumber(text))
    .action(async (client: string, name: string, options: RemoteFlags & { version?: number }) => {
      const secret = await Remote.from(options).json<PlaintextSecret>('GET', secretPath(client, name), {
        query: { version: options.version },
      });
      if (options.json) print(options, secret);
      else process.stdout.write(process.stdout.isTTY ? `${secret.value}\n` : secret.value);
    });

  remoteCommand(secrets, {
    usage: 'set <client> <name>',
    does: 'store a value from standard input or a hidden prompt',
    example: 'secrets set billing-prod TLS_KEY < key.pem',
  })
    .option('--expected-version <number>', 'refuse if the secret is at another version', (text) => wholeNumber(text))
    .action(async (client: string, name: string, options: RemoteFlags & { expectedVersion?: number }) => {
      const remote = Remote.from(options);
      const written = await remote.json<WrittenSecret>('PUT', secretPath(client, name), {
        body: { value: await readValuePlaintext(name), expectedVersion: options.expectedVersion },
      });
      print(options, written, `Stored ${written.name} as version ${written.version}.`);
    });

  remoteCommand(secrets, {
    usage: 'delete <client> <name>',
    does: 'delete a secret; the dashboard can bring it back for 30 days',
    example: 'secrets delete billing-prod OLD_TOKEN',
  }).action(async (client: string, name: string, options: RemoteFlags) => {
    await Remote.from(options).call('DELETE', secretPath(client, name));
    print(options, { name, deleted: true }, `Deleted ${name}.`);
  });

  remoteCommand(secrets, {
    usage: 'import <client> <file>',
    does: 'import a file, or - for standard input, all or nothing',
    example: 'secrets import billing-prod .env --dry-run',
  })
    .addOption(
      new Option('--format <format>', 'the format (default: detected)').choices([...importFormat.options, 'picoclaw']),
    )
    .option('--dry-run', 'show what would change and store nothing')
    .option('--passphrase-file <file>', 'picoclaw: the passphrase of enc:// values')
    .addOption(new Option('--ssh-key <file>', 'picoclaw: the SSH key of enc:// values').env('KEYWARD_SSH_KEY_PATH'))
    .action(importFile);

  remoteCommand(secrets, {
    usage: 'export <client>',
    does: 'print all values',
    example: 'secrets export billing-prod --format k8s',
  })
    .addOption(new Option('--format <format>').choices(exportFormat.options).default('json'))
    .action(async (client: string, options: RemoteFlags & { format: string }) => {
      const { body } = await Remote.from(options).call('GET', ['clients', client, 'export'], {
        query: { format: options.json ? 'json' : options.format },
      });
      process.stdout.write(body);
    });
}
