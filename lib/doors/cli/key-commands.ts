import { Argument, type Command, Option } from 'commander';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import type { DebugRecord, IssuedKey, KeyRecord } from '@/lib/pure/schemas/keys';
import type { TokenRecord } from '@/lib/pure/schemas/upstreams';
import { printExposure } from './checklist-commands';
import { commaList, group, remoteCommand, wholeNumber } from './command';
import { print, printList, tell, warn } from './output';
import { Remote, type RemoteFlags } from './remote';
import { askAloud, isYes } from './terminal';

interface IssueFlags extends RemoteFlags {
  label: string;
  tier: string;
  client?: string;
  models?: string;
  rateLimit?: number;
  expiresAt?: string;
  monitor?: boolean;
  upstreams?: string[];
  monthlyTokens?: number;
}

interface RevokeFlags {
  yes?: boolean;
  leaked?: boolean;
}

/** A fingerprint stands for a key's id, if only one key has it. */
export async function keyIdOf(remote: Remote, given: string): Promise<string> {
  if (!/^[0-9a-f]{8}$/.test(given)) return given;
  const [match, other] = (await remote.all<KeyRecord>(['keys'], { search: given })).filter(
    (key) => key.fingerprint === given,
  );
  if (match && !other) return match.id;
  throw new KeywardError(
    'not_found',
    `${other ? 'Several keys have' : 'No key has'} the fingerprint ${given}. Use the id from "keyward keys list".`,
  );
}

function printIssued(options: RemoteFlags, issued: IssuedKey): void {
  tell(`Issued the key ${issued.id}, fingerprint ${issued.fingerprint}. It is shown this once.`);
  if (issued.expiresAt) tell(`It expires at ${issued.expiresAt}.`);
  print(options, issued, issued.key);
}

async function revoke(
  remote: Remote,
  id: string,
  { yes, leaked }: RevokeFlags,
): Promise<KeyRecord & { warning?: string }> {
  try {
    return await remote.json('POST', ['keys', id, 'revoke'], { query: { unlessLastAdminKey: !yes, leaked } });
  } catch (error) {
    if (!isKeywardError(error, 'last_admin_key')) throw error;
    if (isYes(await askAloud?.(`${error.message}\nRevoke it? [y/N] `)))
      return revoke(remote, id, { yes: true, leaked });
    throw new KeywardError(error.code, `${error.message} Add --yes to revoke it all the same.`);
  }
}

async function debug(given: string, state: string | undefined, options: RemoteFlags): Promise<void> {
  const remote = Remote.from(options);
  const id = await keyIdOf(remote, given);
  if (state) {
    const key = await remote.json<KeyRecord>('PATCH', ['keys', id], { body: { debugEnabled: state === 'on' } });
    return print(options, key, key.debugEnabled ? 'Debugging is on for 24 hours.' : 'Debugging is off.');
  }
  const items = await remote.all<DebugRecord>(['keys', id, 'debug']);
  printList(options, items, ['TIME', 'ROUTE', 'MODEL', 'DECISION', 'REASON', 'MS', 'ADDRESS', 'DETAIL'], (item) => [
    item.at,
    item.route,
    item.model,
    item.decision,
    item.reason,
    item.durationMs.toFixed(1),
    item.ip,
    item.detail,
  ]);
}

export function addKeyCommands(program: Command): void {
  const keys = group(program, 'keys', 'manage API keys; a key is named by its id or fingerprint', 'keys list');

  remoteCommand(keys, { usage: 'list', does: 'list keys, newest first', example: 'keys list --status active' })
    .option('--search <text>', 'part of a label, or a fingerprint')
    .addOption(new Option('--status <status>').choices(['active', 'expired', 'revoked']))
    .addOption(new Option('--tier <tier>').choices(['admin', 'client']))
    .option('--client <name>', 'only keys bound to this client')
    .action(async (options: RemoteFlags & Partial<Record<'search' | 'status' | 'tier' | 'client', string>>) => {
      const { search, status, tier, client } = options;
      if (search?.includes('sk-cap-'))
        throw new KeywardError(
          'usage',
          'A key must not be sent in a URL. Paste it into "Find a key" in the dashboard.',
        );
      const items = await Remote.from(options).all<KeyRecord>(['keys'], { search, status, tier, client });
      printList(options, items, ['ID', 'FINGERPRINT', 'TIER', 'CLIENT', 'STATUS', 'LAST USED', 'LABEL'], (key) => [
        key.id,
        key.fingerprint,
        key.tier,
        key.client,
        key.status,
        key.lastUsedAt,
        key.label,
      ]);
    });

  remoteCommand(keys, {
    usage: 'issue',
    does: 'issue a key and print it, once',
    example: 'keys issue --label "Billing API" --client billing-prod',
  })
    .requiredOption('--label <text>', 'what the key is for')
    .addOption(new Option('--tier <tier>').choices(['admin', 'client']).default('client'))
    .option('--client <name>', 'the client whose secrets it may read')
    .option('--models <patterns>', 'allowed models, separated by commas (default: *)')
    .option('--rate-limit <number>', 'requests a minute; 0 means the default', (text) => wholeNumber(text))
    .option('--expires-at <time>', 'an ISO 8601 time with a zone, such as 2031-05-17T09:30Z')
    .option('--monitor', 'let this client key read /metrics')
    .option('--upstreams <names>', 'what it may call through the gateway, separated by commas', commaList)
    .option('--monthly-tokens <number>', 'its budget there', (text) => wholeNumber(text, Number.MAX_SAFE_INTEGER))
    .action(async (options: IssueFlags) => {
      const {
        label,
        tier,
        client,
        expiresAt,
        monitor,
        upstreams,
        monthlyTokens,
        rateLimit: rateLimitOverride,
      } = options;
      const allowedModels = options.models?.split(',').filter((pattern) => pattern.trim());
      printIssued(
        options,
        await Remote.from(options).json('POST', ['keys'], {
          body: { label, tier, client, allowedModels, rateLimitOverride, expiresAt, monitor, upstreams, monthlyTokens },
        }),
      );
    });

  remoteCommand(keys, {
    usage: 'reissue <key>',
    does: 'replace a key with a new one that has the same settings',
    example: 'keys reissue 3f9a1c07 --grace-seconds 3600',
  })
    .option('--grace-seconds <number>', 'how long the old key lives on', (text) => wholeNumber(text), 0)
    .option('--renew', 'the new key lasts as long as the old one was given, counted from now')
    .action(async (given: string, options: RemoteFlags & { graceSeconds: number; renew?: boolean }) => {
      const remote = Remote.from(options);
      printIssued(
        options,
        await remote.json('POST', ['keys', await keyIdOf(remote, given), 'reissue'], {
          body: { graceSeconds: options.graceSeconds, renew: options.renew },
        }),
      );
    });

  remoteCommand(keys, {
    usage: 'exposure <key>',
    does: 'list the current values that a key holds',
    example: 'keys exposure 3f9a1c07',
  }).action(async (given: string, options: RemoteFlags) => {
    const remote = Remote.from(options);
    const { id } = await remote.json<KeyRecord>('GET', ['keys', await keyIdOf(remote, given)]);
    await printExposure(remote, `key:${id}`, options);
  });

  remoteCommand(keys, {
    usage: 'tokens <key>',
    does: 'list the tokens that a key has used through the gateway',
    example: 'keys tokens 3f9a1c07',
  }).action(async (given: string, options: RemoteFlags) => {
    const remote = Remote.from(options);
    const items = await remote.all<TokenRecord>(['keys', await keyIdOf(remote, given), 'tokens']);
    printList(options, items, ['DAY', 'UPSTREAM', 'MODEL', 'INPUT', 'OUTPUT'], (item) => [
      item.day,
      item.upstream,
      item.model,
      item.input,
      item.output,
    ]);
  });

  remoteCommand(keys, { usage: 'revoke <keys...>', does: 'revoke keys for good', example: 'keys revoke 3f9a1c07' })
    .option('--yes', 'even if it is the last admin key')
    .option('--leaked', 'keep the values that it holds on the overview until they are changed')
    .action(async (given: string[], options: RemoteFlags & RevokeFlags) => {
      const remote = Remote.from(options);
      const items = [];
      for (const id of await Promise.all(given.map((one) => keyIdOf(remote, one)))) {
        const key = await revoke(remote, id, options);
        items.push(key);
        if (!options.json) print(options, key, `Revoked ${key.fingerprint} (${key.label}).`);
        warn(key.warning);
      }
      print(options, { items, nextCursor: null });
    });

  remoteCommand(keys, {
    usage: 'debug <key>',
    does: 'turn a key’s debugging on or off, or print its recorded requests',
    example: 'keys debug 3f9a1c07 on',
  })
    .addArgument(new Argument('[state]').choices(['on', 'off']))
    .action(debug);
}
