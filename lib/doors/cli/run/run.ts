import fs from 'node:fs';
import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';
import { VARIABLE_NAME } from '@/lib/pure/formats/write-lines';
import { warn } from '../output';
import { findProject, PROJECT_FILE } from '../project-file';
import { Remote, type RemoteFlags } from '../remote';
import { inheritedDescriptors } from './descriptors';
import { endLike } from './end-like';
import type { Fallback } from './fallback';
import { fetchFrom, fetchPatiently } from './fetch-secrets';
import { Signals } from './forward-signals';
import { Reporter } from './reporter';
import { type Ending, startProgram, type Variables } from './start-program';

export interface RunFlags extends RemoteFlags {
  files?: boolean;
  watch?: boolean;
  keep?: string[];
  allow?: string[];
  fallback?: string;
  fallbackHours?: string;
}

/** The first word is the client. If `--` comes before it, a project file must name one. */
function splitWords(words: string[]): { client: string; command: string; args: string[] } {
  const dashes = process.argv.indexOf('--');
  const isUnnamed = dashes >= 0 && process.argv.length - dashes - 1 === words.length;
  const client = isUnnamed ? findProject()?.client : words[0];
  const [command, ...args] = words.slice(isUnnamed ? 0 : 1);
  if (client !== undefined && command !== undefined) return { client, command, args };
  throw new KeywardError(
    'usage',
    `Write "keyward run CLIENT -- COMMAND". The client can be left out below a ${PROJECT_FILE}, which "keyward init" writes.`,
  );
}

const namesIn = (lists: string[] = []): string[] => lists.flatMap((names) => names.split(','));

/** Leaves out each secret that is to be kept and has a variable here, even an empty one. */
function withoutKept(secrets: Variables, { keep, files }: RunFlags): Variables {
  const isSet = (name: string): boolean => Object.hasOwn(process.env, name);
  const kept = namesIn(keep).filter((name) => isSet(name) || (files && isSet(`${name}_FILE`)));
  return Object.fromEntries(Object.entries(secrets).filter(([name]) => !kept.includes(name)));
}

async function openFallback(remote: Remote, client: string, options: RunFlags): Promise<Fallback | undefined> {
  if (options.fallback === undefined) {
    if (options.fallbackHours) throw new KeywardError('usage', '--fallback-hours goes with --fallback.');
    return undefined;
  }
  if (options.trust)
    throw new KeywardError('usage', 'A fallback copy is opened by a stored key, and --trust has none.');
  const { fallbackHours: hours = '72' } = options;
  if (!/^\d+(\.\d+)?$/.test(hours) || Number(hours) === 0)
    throw new KeywardError('usage', '--fallback-hours is a number above 0.');
  const owner = { key: await remote.key(), client: client.toLowerCase() };
  return new (await import('./fallback')).Fallback(options.fallback, Number(hours), owner);
}

/** Returns the program's status, unless a signal has ended that, and then this process too. */
export async function run(words: string[], options: RunFlags): Promise<number> {
  const descriptors = inheritedDescriptors();
  const { client, command, args } = splitWords(words);
  const remote = Remote.from(options);
  const fallback = await openFallback(remote, client, options);
  const fetch = fallback?.keeping(fetchFrom(remote, client)) ?? fetchFrom(remote, client);
  const first = await (fallback ? fallback.fetchOrOpen(fetch) : fetchPatiently(fetch));
  const dropped = Object.keys(first.secrets).filter((name) => !VARIABLE_NAME.test(name));
  if (dropped.length > 0)
    warn(
      `a shell drops names with . or - or a leading digit, so a program that is started through one, as by npm or a script, may not get ${someNames(dropped)}.`,
    );

  const watching = options.watch ? await import('./watch') : undefined;
  // Before any file is written, so that no signal can end this process and leave one behind.
  const signals = new Signals();
  const program = { command, args, files: options.files ?? false, allowed: namesIn(options.allow), descriptors };
  const select = (secrets: Variables): Variables => withoutKept(secrets, options);
  const reporter = new Reporter(remote, client, command, watching !== undefined);
  async function runOnce(): Promise<Ending> {
    const running = await startProgram(program, select(first.secrets), signals);
    // Whoever reads the other end of a pipe must see the program close it.
    for (const descriptor of descriptors) fs.closeSync(descriptor);
    reporter.started(first);
    return running.finish();
  }
  const ending = watching ? watching.runWatching({ program, fetch, first, select, signals, reporter }) : runOnce();
  return endLike(await ending.finally(() => reporter.end()));
}
