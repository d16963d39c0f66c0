import fs from 'node:fs';
import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';
import { VARIABLE_NAME } from '@/lib/pure/formats/write-lines';
import { requiredBy } from '../expected-names';
import { tellPersonal, warn } from '../output';
import { findProject, projectClient, type Project } from '../project-file';
import { Remote, type RemoteFlags } from '../remote';
import { chooseFallback, type FallbackFlags } from './choose-fallback';
import { inheritedDescriptors } from './descriptors';
import { endLike } from './end-like';
import { fetchFrom, fetchPatiently, type Fetch, type Fetched } from './fetch-secrets';
import { Signals } from './forward-signals';
import { Reporter } from './reporter';
import { type Ending, type Program, startProgram, type Variables } from './start-program';

export interface RunFlags extends RemoteFlags, FallbackFlags {
  files?: boolean;
  watch?: boolean;
  keep?: string[];
  allow?: string[];
  redact?: boolean;
}

const USAGE = 'run CLIENT -- COMMAND';

/** The first word is the client. If `--` comes before it, a project file must name one. */
function splitWords(
  words: string[],
  project: Project | undefined,
): { client: string; command: string; args: string[] } {
  const dashes = process.argv.indexOf('--');
  const isUnnamed = dashes >= 0 && process.argv.length - dashes - 1 === words.length;
  const [client, command, ...args] = isUnnamed ? [projectClient(project, USAGE), ...words] : words;
  if (client !== undefined && command !== undefined) return { client, command, args };
  throw new KeywardError('usage', `Write "keyward ${USAGE}". The client can be left out below a project file.`);
}

const namesIn = (lists: string[] = []): string[] => lists.flatMap((names) => names.split(','));

/** Leaves out each secret that is to be kept and has a variable here, even an empty one. */
function withoutKept(secrets: Variables, keep: string[], files: boolean): Variables {
  const isSet = (name: string): boolean => Object.hasOwn(process.env, name);
  const kept = keep.filter((name) => isSet(name) || (files && isSet(`${name}_FILE`)));
  return Object.fromEntries(Object.entries(secrets).filter(([name]) => !kept.includes(name)));
}

function warnOfNames({ secrets }: Fetched): void {
  const dropped = Object.keys(secrets).filter((name) => !VARIABLE_NAME.test(name));
  if (dropped.length > 0)
    warn(
      `a shell drops names with . or - or a leading digit, so a program that is started through one, as by npm or a script, may not get ${someNames(dropped)}.`,
    );
}

/** Returns the program's status, unless a signal has ended that, and then this process too. */
export async function run(words: string[], options: RunFlags): Promise<number> {
  const descriptors = inheritedDescriptors();
  const project = findProject();
  const { client, command, args } = splitWords(words, project);
  const { files = false, personal, redact = project?.redact ?? false } = options;
  const required = project && { names: await requiredBy(project), file: project.file };
  const remote = Remote.from(options);
  const fallback = await chooseFallback(remote, client, options, project);
  const fromServer = fetchFrom(remote, client, { personal, redact });
  const keeping = fallback?.keeping(fromServer) ?? fromServer;
  const first =
    (await (options.offline ? fallback?.use() : fallback?.fetchOrOpen(keeping))) ?? (await fetchPatiently(keeping));
  let latest = first;
  const fetch: Fetch = async (call) => {
    const fetched = await keeping(call);
    if (fetched.personal !== latest.personal) tellPersonal(fetched.personal);
    return (latest = fetched);
  };
  tellPersonal(first.personal);
  warnOfNames(first);

  const watching = options.watch ? await import('./watch') : undefined;
  const redacting = redact ? await import('./redact-output') : undefined;
  const program: Program = {
    ...{ command, args, files, allowed: namesIn(options.allow), descriptors, required },
    // What is a setting can change while the program is watched.
    redact: redacting && ((secrets) => redacting.redactOutput(secrets, latest.settings)),
  };
  const keep = [...namesIn(options.keep), ...(project?.keep ?? [])];
  const select = (secrets: Variables): Variables => withoutKept(secrets, keep, files);
  // Before any file is written, so that no signal can end this process and leave one behind.
  const signals = new Signals();
  const reporter = new Reporter(remote, client, command, watching !== undefined);
  async function runOnce(): Promise<Ending> {
    const running = await startProgram(program, select(first.secrets), signals);
    // Whoever reads the other end of a pipe must see the program close it.
    for (const descriptor of descriptors) fs.closeSync(descriptor);
    if (!options.offline) reporter.started(first);
    return running.finish();
  }
  const ending = watching ? watching.runWatching({ program, fetch, first, select, signals, reporter }) : runOnce();
  return endLike(await ending.finally(() => reporter.end()));
}
