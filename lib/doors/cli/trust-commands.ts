import { type Command, InvalidArgumentError, Option } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { readText } from '@/lib/base/files';
import type { TrustRecord } from '@/lib/pure/schemas/trusts';
import { printExposure } from './checklist-commands';
import { group, remoteCommand, requireChange, wholeNumber } from './command';
import { print, printList } from './output';
import { Remote, type RemoteFlags } from './remote';

type Claim = [name: string, pattern: string];

interface TrustFlags extends RemoteFlags {
  issuer?: string;
  claim?: Claim[];
  jwksUrl?: string;
  jwksFile?: string;
  discovery?: boolean;
  ttlSeconds?: number;
}

/** A name stands for a trust's id. One that has been deleted has only its id. */
export async function trustIdOf(remote: Remote, given: string): Promise<string> {
  if (/^[0-9a-f]{32}$/.test(given)) return given;
  const trust = (await remote.all<TrustRecord>(['trusts'])).find(({ name }) => name === given.toLowerCase());
  if (!trust) throw new KeywardError('not_found', 'No trust has that name. See "keyward trusts list".');
  return trust.id;
}

function addClaim(text: string, earlier: Claim[] = []): Claim[] {
  const [, name, pattern] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!name || !pattern) throw new InvalidArgumentError('It must look like repository_id=123456.');
  return [...earlier, [name, pattern]];
}

function settingsOf({ issuer, audience, claim, jwksUrl, jwksFile, discovery, ttlSeconds }: TrustFlags): object {
  const patternsOf = (wanted: string): string[] | undefined =>
    claim?.filter(([one]) => one === wanted).map(([, pattern]) => pattern);
  const claims = claim && Object.fromEntries(claim.map(([one]) => [one, patternsOf(one)]));
  return { issuer, audience, claims, jwksUrl, jwks: discovery ? null : jwksFile && readText(jwksFile), ttlSeconds };
}

function withSettings(command: Command, required: boolean): Command {
  const claim = 'a claim that must match; repeat it for more, or for alternatives';
  return command
    .addOption(
      new Option('--issuer <url>', 'who signs the tokens, as in their claim iss').makeOptionMandatory(required),
    )
    .addOption(new Option('--claim <name=pattern>', claim).argParser(addClaim).makeOptionMandatory(required))
    .addOption(new Option('--jwks-url <url>', 'where its keys are, if not found by discovery').conflicts('jwksFile'))
    .option('--jwks-file <file>', 'its keys themselves')
    .option('--ttl-seconds <number>', 'how long a key lasts (900 in a new trust)', (text) => wholeNumber(text));
}

async function update(given: string, options: TrustFlags): Promise<void> {
  const remote = Remote.from(options);
  const body = requireChange(settingsOf(options), 'trusts update');
  const trust = await remote.json<TrustRecord>('PATCH', ['trusts', await trustIdOf(remote, given)], { body });
  print(options, trust, `Changed the trust ${trust.name}.`);
}

async function create(name: string, options: TrustFlags): Promise<void> {
  const remote = Remote.from(options);
  const body = { name, ...settingsOf({ audience: remote.url, ...options }) };
  const trust = await remote.json<TrustRecord>('POST', ['trusts'], { body });
  print(
    options,
    trust,
    `Created the trust ${trust.name}, for the audience ${trust.audience}.`,
    `Give it access with "keyward grants add trust:${trust.name} read --client CLIENT".`,
  );
}

export function addTrustCommands(program: Command): void {
  const trusts = group(program, 'trusts', 'let pipelines and pods log in with their own signed tokens', 'trusts list');

  remoteCommand(trusts, { usage: 'list', does: 'list the trusts', example: 'trusts list' }).action(
    async (options: RemoteFlags) => {
      const items = await Remote.from(options).all<TrustRecord>(['trusts']);
      printList(options, items, ['NAME', 'ID', 'ISSUER', 'CLAIMS'], ({ name, id, issuer, claims }) => [
        name,
        id,
        issuer,
        Object.entries(claims)
          .flatMap(([claim, patterns]) => [patterns].flat().map((one) => `${claim}=${one}`))
          .join(' '),
      ]);
    },
  );

  const creating = remoteCommand(trusts, {
    usage: 'create <name>',
    does: 'create a trust, for the audience in --audience',
    example: 'trusts create deploy --issuer https://token.actions.githubusercontent.com --claim repository_id=123456',
  });
  withSettings(creating, true).action(create);

  const updating = remoteCommand(trusts, {
    usage: 'update <name>',
    does: 'change what is given; --claim replaces all claims',
    example: 'trusts update cluster --jwks-file jwks.json',
  });
  withSettings(updating, false)
    .addOption(new Option('--discovery', 'find its keys by discovery').conflicts(['jwksUrl', 'jwksFile']))
    .action(update);

  remoteCommand(trusts, {
    usage: 'exposure <name>',
    does: 'list the current values that a trust’s jobs hold',
    example: 'trusts exposure deploy',
  }).action(async (given: string, options: RemoteFlags) => {
    const remote = Remote.from(options);
    await printExposure(remote, `trust:${await trustIdOf(remote, given)}`, options);
  });

  remoteCommand(trusts, {
    usage: 'delete <name>',
    does: 'delete a trust and its grants, and end its keys',
    example: 'trusts delete deploy',
  }).action(async (given: string, options: RemoteFlags) => {
    const remote = Remote.from(options);
    const id = await trustIdOf(remote, given);
    await remote.call('DELETE', ['trusts', id]);
    print(options, { id, deleted: true }, 'Deleted the trust, and ended its keys.');
  });
}
