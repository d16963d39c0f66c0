import { Option, type Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { readText } from '@/lib/base/files';
import { readHeaderLines } from '@/lib/pure/header-lines';
import type { Page } from '@/lib/pure/schemas/common';
import type { CreatedWebhook, DeliveryRecord, SavedWebhook, WebhookRecord } from '@/lib/pure/schemas/webhooks';
import { commaList, group, remoteCommand, requireChange } from './command';
import { print, printList, table, warn } from './output';
import { Remote, type RemoteFlags } from './remote';
import { readHiddenLine } from './terminal';

interface WebhookFlags extends RemoteFlags {
  name?: string;
  newUrl?: boolean;
  actions?: string[];
  outcomes?: string[];
  client?: string | false;
  format?: string;
  headersFile?: string;
  headers?: boolean;
  eachSecret?: boolean;
}

function readHeaders(file: string): Record<string, string> {
  const headers = readHeaderLines(readText(file));
  if (typeof headers === 'string') throw new KeywardError('invalid_input', `${file}: ${headers}`);
  if (Object.keys(headers).length === 0) throw new KeywardError('invalid_input', `${file} holds no header.`);
  return headers;
}

function settingsOf({
  name,
  actions,
  outcomes,
  client,
  format,
  headersFile,
  headers,
  eachSecret,
}: WebhookFlags): object {
  const none = headers === false ? {} : undefined;
  const own = headersFile === undefined ? none : readHeaders(headersFile);
  return { name, actions, outcomes, client: client === false ? null : client, format, headers: own, eachSecret };
}

function withSettings(command: Command, required: boolean): Command {
  const actions = new Option('--actions <patterns>', 'which events, such as "secret.write,key.*"');
  return command
    .addOption(actions.argParser(commaList).makeOptionMandatory(required))
    .option('--outcomes <outcomes>', 'some of success, refused and failed', commaList)
    .option('--client <name>', 'only the events of this client')
    .addOption(new Option('--format <format>').choices(['standard', 'slack']))
    .option('--headers-file <file>', 'headers to send, a "Name: value" on each line')
    .option('--each-secret', 'send each secret of a change, and not one event for the whole');
}

async function update(id: string, options: WebhookFlags): Promise<void> {
  const remote = Remote.from(options);
  const settings = settingsOf(options);
  const url = options.newUrl ? await readHiddenLine('URL: ') : undefined;
  const body = requireChange({ ...settings, url }, 'webhooks update');
  const webhook = await remote.json<SavedWebhook>('PATCH', ['webhooks', id], { body });
  warn(webhook.warning);
  print(options, webhook, `Changed the webhook ${webhook.name}.`);
}

async function create(name: string, options: WebhookFlags): Promise<void> {
  const remote = Remote.from(options);
  const body = { ...settingsOf(options), name, url: await readHiddenLine('URL: ') };
  const webhook = await remote.json<CreatedWebhook>('POST', ['webhooks'], { body });
  warn(webhook.warning);
  print(options, webhook, `Created the webhook ${webhook.id}. Its signing secret is shown this once:`, webhook.secret);
}

async function sendNow(options: RemoteFlags, ...path: string[]): Promise<void> {
  const delivery = await Remote.from(options).json<DeliveryRecord>('POST', ['webhooks', ...path]);
  print(options, delivery, delivery.error ?? `Delivered. The receiver answered ${delivery.status}.`);
  if (!delivery.ok) process.exitCode = 1;
}

export function addWebhookCommands(program: Command): void {
  const webhooks = group(program, 'webhooks', 'send audit events to a chat or a deploy hook', 'webhooks list');
  const on = (usage: string, does: string, example: string): Command =>
    remoteCommand(webhooks, { usage, does, example: `webhooks ${example}` });

  on('list', 'list the webhooks', 'list').action(async (options: RemoteFlags) => {
    const items = await Remote.from(options).all<WebhookRecord>(['webhooks']);
    printList(options, items, ['NAME', 'ID', 'TO', 'ACTIONS', 'FAILING SINCE'], (item) => [
      item.name,
      item.id,
      item.origin,
      item.actions.join(','),
      item.failingSince,
    ]);
  });
  const creating = on(
    'create <name>',
    'create a webhook, with its URL from standard input or a hidden prompt',
    'create chat --actions concern.raise --format slack < url.txt',
  );
  withSettings(creating, true).action(create);
  withSettings(on('update <id>', 'change what is given', 'update ID --new-url < url.txt'), false)
    .option('--name <name>', 'another name')
    .option('--new-url', 'take another URL from standard input or a hidden prompt')
    .option('--no-client', 'the events of every client')
    .addOption(new Option('--no-headers', 'send no headers').conflicts('headersFile'))
    .option('--no-each-secret', 'send one event for a whole change')
    .action(update);
  on('test <id>', 'send a test event', 'test ID').action((id: string, options: RemoteFlags) =>
    sendNow(options, id, 'test'),
  );
  on('deliveries <id>', 'list the last 100 deliveries', 'deliveries ID').action(
    async (id: string, options: RemoteFlags) => {
      const page = await Remote.from(options).json<Page<DeliveryRecord>>('GET', ['webhooks', id, 'deliveries']);
      const rows = page.items.map(({ seq, action, state, attempts, at, error }) => [
        seq,
        action,
        state,
        attempts,
        at,
        error,
      ]);
      print(options, page, table(['EVENT', 'ACTION', 'STATE', 'ATTEMPTS', 'AT', 'ERROR'], rows));
    },
  );
  on('resend <id> <event>', 'send an event again', 'resend ID 1234').action(
    (id: string, seq: string, options: RemoteFlags) => sendNow(options, id, 'deliveries', seq, 'resend'),
  );
  on('delete <id>', 'delete a webhook', 'delete ID').action(async (id: string, options: RemoteFlags) => {
    await Remote.from(options).call('DELETE', ['webhooks', id]);
    print(options, { id, deleted: true }, 'Deleted the webhook.');
  });
}
