import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { plural } from '@/lib/base/text';
import type { CheckResult } from '@/lib/pure/schemas/check';
import { commaList, remoteCommand } from './command';
import { namesInFile, requiredBy } from './expected-names';
import { print, printable } from './output';
import { findProject, projectClient, PROJECT_FILE, type Project } from './project-file';
import { Remote, type RemoteFlags } from './remote';

type CheckFlags = RemoteFlags & { against?: string; like?: string; ignore?: string[] };

/** The lists of names that the client must have, each with where it is from. */
async function expectations(
  project: Project | undefined,
  { against, like }: CheckFlags,
): Promise<[from: string, names: string[]][]> {
  const found: [string, string[]][] = [];
  if (project?.require?.length) found.push([`"require" in ${PROJECT_FILE}`, await requiredBy(project)]);
  const usual = path.relative('.', path.join(path.dirname(project?.file ?? '.'), '.env.example'));
  const file = against ?? (found.length === 0 && !like && fs.existsSync(usual) ? usual : undefined);
  if (file !== undefined) found.push([file, await namesInFile(file)]);
  return found;
}

async function check(named: string | undefined, options: CheckFlags): Promise<void> {
  const project = findProject();
  const client = named ?? projectClient(project, 'check CLIENT');
  const { like, ignore } = options;
  const lists = await expectations(project, options);
  const names = lists.length > 0 ? [...new Set(lists.flatMap(([, some]) => some))] : undefined;
  const result = await Remote.from(options).json<CheckResult>('POST', ['clients', client, 'check'], {
    body: { names, like, ignore: ignore?.flatMap(commaList) },
  });
  const origins = [...lists.map(([from]) => from), ...(like ? [like] : [])].join(' and ');
  const basis = origins
    ? `the ${plural(result.checked, 'name')} of ${origins}`
    : `its own ${plural(result.checked, 'name')}`;
  print(
    options,
    result,
    ...result.missing.map((name) => `missing  ${name}`),
    ...result.empty.map((name) => `empty    ${name}`),
    ...result.broken.map(({ name, reason }) => printable(`broken   ${name}: ${reason}`)),
    result.more && 'Each list was cut at 1,000.',
    result.ok ? `${client} has a value for each of ${basis}.` : `${client} fails the check against ${basis}.`,
    !origins && 'With no .env.example, --against or --like, nothing could be found missing.',
  );
  if (!result.ok) process.exitCode = 1;
}

export function addCheckCommand(program: Command): void {
  remoteCommand(program, {
    usage: 'check [client]',
    does: 'fail if a client lacks a name, has it empty or cannot fill in a template; it reads no value',
    example: 'check billing-prod --like billing-staging',
  })
    .option('--against <file>', 'it must have the names of this file (default: .env.example)')
    .option('--like <client>', 'it must have the names of this client')
    .option('--ignore <names...>', 'these may be missing or empty')
    .action(check);
}
