import { Option, type Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { readText } from '@/lib/base/files';
import { readHeaderLines } from '@/lib/pure/header-lines';
import type { Page } from '@/lib/pure/schemas/common';
import type { CreatedWebhook, DeliveryRecord, WebhookRecord } from '@/lib/pure/schemas/webhooks';
import { commaList, group, remoteCommand } from './command';
import { print, printList, table, tell } from './output';
import { Remote, type RemoteFlags } from './remote';
import { readHiddenLine } from './terminal';

interface CreateFlags extends RemoteFlags {
  actions: string[];
  outcomes?: string[];
  client?: string;
  format?: string;
  headersFile?: string;
  eachSecret?: boolean;
}

function readHeaders(file: string): Record<string, string> {
  const headers = readHeaderLines(readText(file));
  if (typeof headers === 'string') throw new KeywardError('invalid_input', `${file}: ${headers}`);
  if (Object.keys(headers).length === 0) throw new KeywardError('invalid_input', `${file} holds no header.`);
  return headers;
}

async function create(name: string, options: CreateFlags): Promise<void> {
  const [remote, { actions, outcomes, client, format, headersFile, eachSecret }] = [Remote.from(options), options];
  const headers = headersFile === undefined ? undefined : readHeaders(headersFile);
  const body = { name, url: await readHiddenLine('URL: '), actions, outcomes, client, format, headers, eachSecret };
  const webhook = await remote.json<CreatedWebhook>('POST', ['webhooks'], { body });
  if (webhook.warning) tell(`Warning: ${webhook.warning}`);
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
  on(
    'create <name>',
    'create a webhook, with its URL from standard input or a hidden prompt',
    'create chat --actions concern.raise --format slack < url.txt',
  )
    .requiredOption('--actions <patterns>', 'which events, such as "secret.write,key.*"', commaList)
    .option('--outcomes <outcomes>', 'some of success, refused and failed (default: all)', commaList)
    .option('--client <name>', 'only the events of this client')
    .addOption(new Option('--format <format>').choices(['standard', 'slack']))
    .option('--headers-file <file>', 'headers to send, a "Name: value" on each line')
    .option('--each-secret', 'send each secret of a change, and not one event for the whole')
    .action(create);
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
