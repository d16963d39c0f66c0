import path from 'node:path';
import type { Command } from 'commander';
import { attempt, isKeywardError, KeywardError } from '@/lib/base/errors';
import { readText, replaceFile } from '@/lib/base/files';
import { someNames } from '@/lib/base/text';
import { PLAIN_NAME } from '@/lib/pure/schemas/limits';
import type { ClientRecord } from '@/lib/pure/schemas/secrets';
import { chooseServer, DEFAULT_URL } from './choose-server';
import { remoteCommand } from './command';
import { print, tell } from './output';
import { findProject, PROJECT_FILE } from './project-file';
import { Remote, type RemoteFlags } from './remote';
import { savedLogins } from './saved-logins';
import { askAloud, askToChoose } from './terminal';

/** A key that is only bound to its client may not ask for a list. */
async function reachableClients(remote: Remote): Promise<string[]> {
  try {
    return (await remote.all<ClientRecord>(['clients'])).map(({ name }) => name);
  } catch (error) {
    if (isKeywardError(error, 'forbidden'))
      throw new KeywardError('usage', 'This key lists no clients. Name one, as in "keyward init billing-dev".');
    throw error;
  }
}

async function chooseClient(remote: Remote): Promise<string> {
  const names = await reachableClients(remote);
  const [first] = names;
  if (!first)
    throw new KeywardError('not_found', 'You can reach no client yet. Create one, or ask an admin for access.');
  if (names.length === 1) return first;
  const answer = await askToChoose(askAloud, names, 'Which client does this project use?');
  if (!answer)
    throw new KeywardError(
      'usage',
      `Name the client, as in "keyward init ${first}". You can reach ${someNames(names)}.`,
    );
  return answer;
}

/** A file that is written again keeps what else it says, if it can be read at all. */
function otherFields(file: string): object | undefined {
  return attempt(() => (findProject()?.file === file ? (JSON.parse(readText(file)) as object) : undefined));
}

async function init(given: string | undefined, options: RemoteFlags): Promise<void> {
  const logins = savedLogins();
  const { url } = chooseServer(options.url, logins, logins[0]?.url ?? DEFAULT_URL);
  const hasKey = options.keyFile ?? options.trust ?? logins.find((login) => login.url === url);
  const client = (given ?? (await chooseClient(Remote.from(options)))).toLowerCase();
  // The file gets committed, and a key has the form of a name.
  if (!PLAIN_NAME.test(client) || client.startsWith('sk-cap-'))
    throw new KeywardError('usage', 'That is not a client’s name.');
  if (hasKey) await Remote.from(options).call('GET', ['clients', client]);
  else tell(`You are not logged in to ${url}, so the name was not checked.`);
  const file = path.resolve(PROJECT_FILE);
  replaceFile(file, `${JSON.stringify({ ...otherFields(file), url, client }, null, 2)}\n`, 0o644);
  print(
    options,
    { file, url, client },
    `Wrote ${file}, for ${client} at ${url}. It holds no secret, so commit it.`,
    'A colleague then runs "keyward login --browser" and "keyward run -- COMMAND".',
  );
}

export function addInitCommand(program: Command): void {
  remoteCommand(program, {
    usage: 'init [client]',
    does: `write ${PROJECT_FILE}, which names this project’s server and client`,
    example: 'init billing-dev',
  }).action(init);
}
