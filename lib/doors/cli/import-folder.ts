import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { fileError, readBytes } from '@/lib/base/files';
import { plural, someNames } from '@/lib/base/text';
import { isEnvFile, roleOf } from '@/lib/pure/formats/env-files';
import type { FilesPlan } from '@/lib/pure/schemas/file-imports';
import { FILES_TOO_LARGE, LIMITS } from '@/lib/pure/schemas/limits';
import { type ApprovalFlags, describeProposed, withApprovalFlags } from './approval';
import { remoteCommand } from './command';
import { describePlan } from './import-report';
import { DRY_RUN, print, tell } from './output';
import { Remote, type RemoteFlags } from './remote';
import { askAloud, isYes } from './terminal';

interface FolderFlags extends RemoteFlags, ApprovalFlags {
  project: string;
  environment?: string;
  personal?: boolean;
  templates?: boolean;
  markSettings?: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

function entriesOf(folder: string): fs.Dirent[] {
  if (fs.statSync(folder, { throwIfNoEntry: false })?.isFile())
    throw new KeywardError(
      'usage',
      `${folder} is a file. Name its folder, or use "keyward secrets import CLIENT FILE".`,
    );
  try {
    return fs.readdirSync(folder, { withFileTypes: true }).sort((one, other) => (one.name < other.name ? -1 : 1));
  } catch (cause) {
    throw fileError('read', folder, cause);
  }
}

/** What is skipped is never read, and never leaves this machine. */
function findFiles(
  folder: string,
  project: string,
): { files: { name: string; base64: string }[]; skipped: FilesPlan['skipped'] } {
  const files: string[] = [];
  const skipped: FilesPlan['skipped'] = [];
  for (const entry of entriesOf(folder).filter((one) => isEnvFile(one.name) && !one.isDirectory())) {
    const role = roleOf(entry.name, project);
    if ('skipped' in role) skipped.push({ file: entry.name, reason: role.skipped });
    // A repository could point it at an example, or at any file of the user's.
    else if (!entry.isFile())
      skipped.push({ file: entry.name, reason: 'It is a link, or no plain file. Import it by itself.' });
    else files.push(entry.name);
  }
  if (files.length === 0) {
    const reasons = describePlan({ environments: [], personal: [], skipped }, {});
    throw new KeywardError(
      'not_found',
      [`${folder} has no .env file with values. Its subfolders are not searched.`, ...reasons].join('\n'),
    );
  }
  const size = files.reduce((sum, name) => sum + fs.statSync(path.join(folder, name)).size, 0);
  if (size > LIMITS.importFilesBytes) throw new KeywardError('too_large', FILES_TOO_LARGE);
  return {
    files: files.map((name) => ({ name, base64: readBytes(path.join(folder, name)).toString('base64') })),
    skipped,
  };
}

/** On a terminal: shows the plan, and returns what was agreed to. */
async function agreeTo(
  plan: FilesPlan,
  options: FolderFlags,
  ask: (prompt: string) => Promise<string>,
): Promise<object> {
  tell(describePlan(plan, { ...options, asking: true }).join('\n'));
  const offered = plan.personal.flatMap(({ stored, added, changed }) => (stored ? [] : [...added, ...changed]));
  const personal =
    options.personal ||
    (offered.length > 0 && isYes(await ask(`Store ${someNames(offered)} as your personal values? [y/N] `)));
  if (!isYes(await ask('Import? [y/N] '))) throw new KeywardError('refused', 'Nothing was imported.');
  return {
    personal,
    expectedRevisions: Object.fromEntries(plan.environments.map(({ client, comparedWith }) => [client, comparedWith])),
  };
}

async function importFolder(folder: string, options: FolderFlags): Promise<void> {
  const { project, environment, personal, templates, markSettings, dryRun, propose, override } = options;
  const remote = Remote.from(options);
  const { files, skipped } = findFiles(folder, project.toLowerCase());
  async function send(more: object): Promise<FilesPlan> {
    const body = { files, environment, personal, templates, markSettings, propose, override, ...more };
    const plan = await remote.json<FilesPlan>('POST', ['projects', project, 'import'], { body });
    return { ...plan, skipped: [...skipped, ...plan.skipped] };
  }
  const ask = dryRun || options.yes || options.json ? undefined : askAloud;
  const plan = await send(ask ? await agreeTo(await send({ dryRun: true }), options, ask) : { dryRun });
  const count = (plans: { added: string[]; changed: string[] }[]): number =>
    plans.reduce((sum, { added, changed }) => sum + added.length + changed.length, 0);
  const own = count(plan.personal.filter(({ stored }) => stored));
  const [first] = plan.environments;
  print(
    options,
    plan,
    ...(ask ? [] : describePlan(plan, options)),
    dryRun
      ? DRY_RUN
      : `Imported ${plural(count(plan.environments.filter(({ proposed }) => !proposed)), 'secret')}${own > 0 ? ` and ${plural(own, 'personal value')}` : ''}. The files are as they were.`,
    ...plan.environments.map(({ client, proposal }) => proposal && `${client}: ${describeProposed(remote, proposal)}`),
    !dryRun && first?.created && `Next: keyward init ${first.client}`,
  );
}

export function addImportFolderCommand(program: Command): void {
  withApprovalFlags(
    remoteCommand(program, {
      usage: 'import <folder>',
      does: 'import .env, .env.production and their kin as the environments of a project, all or nothing',
      example: 'import . --project billing --dry-run',
    }),
    [],
    'make a proposal for each client that you cannot change alone',
  )
    .requiredOption('--project <name>', 'the project, whose clients are created as needed')
    .option('--environment <name>', 'the one that the plain .env is for (default: development)')
    .option('--personal', 'store .env.local as your personal values')
    .option('--templates', 'store a value that has ${NAME} of another in its file as a template')
    .option('--mark-settings', 'mark what is plainly a setting, such as PORT, as not sensitive')
    .option('--dry-run', 'show the plan and store nothing')
    .option('--yes', 'do not ask on a terminal')
    .action(importFolder);
}
