import { Option, type Command } from 'commander';
import { PRESET_NAMES } from '@/lib/pure/presets';
import type { UpstreamRecord } from '@/lib/pure/schemas/upstreams';
import { commaList, group, remoteCommand } from './command';
import { print, printList } from './output';
import { Remote, type RemoteFlags } from './remote';

type Flags = RemoteFlags & Partial<UpstreamRecord>;

function withSettings(command: Command, required: boolean): Command {
  return command
    .addOption(new Option('--client <name>', 'the client that has the secret').makeOptionMandatory(required))
    .addOption(new Option('--secret <name>', 'the secret that holds the credential').makeOptionMandatory(required))
    .option('--base-url <url>', 'where calls go')
    .option('--header <name>', 'the header for the credential (at first: Authorization)')
    .option('--prefix <text>', 'what stands before the credential (at first: "Bearer ")')
    .option('--paths <patterns>', 'allowed paths, such as "GET /items/*,/search" (at first: all)', commaList);
}

function settingsOf({ client, secret, baseUrl, header, prefix, paths }: Flags): Partial<UpstreamRecord> {
  return { client, secret, baseUrl, header, prefix, paths };
}

export function addUpstreamCommands(program: Command): void {
  const upstreams = group(program, 'upstreams', 'let keys call an API without seeing its credential', 'upstreams list');

  remoteCommand(upstreams, { usage: 'list', does: 'list the upstreams', example: 'upstreams list' }).action(
    async (options: RemoteFlags) => {
      const items = await Remote.from(options).all<UpstreamRecord>(['upstreams']);
      printList(options, items, ['NAME', 'BASE URL', 'CLIENT', 'SECRET', 'PROBLEM'], (item) => [
        item.name,
        item.baseUrl,
        item.client,
        item.secret,
        item.problem,
      ]);
    },
  );

  const example = 'upstreams create openai --preset openai --client llm --secret OPENAI_API_KEY';
  withSettings(remoteCommand(upstreams, { usage: 'create <name>', does: 'create an upstream', example }), true)
    .addOption(new Option('--preset <provider>', 'fill in the URL, header and paths').choices(PRESET_NAMES))
    .action(async (name: string, options: Flags) => {
      const body = { name, preset: options.preset, ...settingsOf(options) };
      const made = await Remote.from(options).json<UpstreamRecord>('POST', ['upstreams'], { body });
      print(options, made, `Created the upstream. Next: keyward keys issue --label NAME --upstreams ${made.name}`);
    });

  withSettings(
    remoteCommand(upstreams, {
      usage: 'update <name>',
      does: 'change an upstream',
      example: 'upstreams update openai --paths "POST /embeddings"',
    }),
    false,
  ).action(async (name: string, options: Flags) => {
    print(
      options,
      await Remote.from(options).json('PATCH', ['upstreams', name], { body: settingsOf(options) }),
      'Saved the upstream.',
    );
  });

  remoteCommand(upstreams, {
    usage: 'delete <name>',
    does: 'delete an upstream, and take it from every key',
    example: 'upstreams delete openai',
  }).action(async (name: string, options: RemoteFlags) => {
    await Remote.from(options).call('DELETE', ['upstreams', name]);
    print(options, { name, deleted: true }, 'Deleted the upstream.');
  });
}
