import fs from 'node:fs';
import path from 'node:path';
import { Option, type Command } from 'commander';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { formatByEnding } from '@/lib/base/file-ending';
import { readBytes } from '@/lib/base/files';
import { IMPORT_FORMATS, IMPORT_TOO_LARGE, LIMITS } from '@/lib/pure/schemas/limits';
import type { ImportResult } from '@/lib/pure/schemas/secrets';
import { type ApprovalFlags, describeProposed, withApprovalFlags } from './approval';
import { clientCommand } from './client-argument';
import { listsOf, offersOf, warningsOf } from './import-report';
import { DRY_RUN, print, tell, warn } from './output';
import { Remote, type RemoteFlags } from './remote';
import { askHidden, askOnTerminal, askToChoose, readStandardInput } from './terminal';

interface ImportFlags extends RemoteFlags, ApprovalFlags {
  format?: string;
  set?: string;
  plain?: boolean;
  templates?: boolean;
  markSettings?: boolean;
  personal?: boolean;
  dryRun?: boolean;
  passphraseFile?: string;
  sshKey?: string;
}

/** On a terminal, the answer to a refusal that lists the file's sets. */
async function askWhich(error: unknown): Promise<string> {
  const choices = isKeywardError(error) ? error.choices : undefined;
  if (!choices) throw error;
  const answer = await askToChoose(
    askOnTerminal,
    choices,
    'Import which?',
    'The file holds several sets of secrets:\n',
  );
  if (!answer) throw error;
  return answer;
}

async function importFile(client: string, file: string, options: ImportFlags): Promise<void> {
  const remote = Remote.from(options);
  if ((fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0) > LIMITS.importBytes)
    throw new KeywardError('too_large', IMPORT_TOO_LARGE);
  let body = file === '-' ? await readStandardInput(LIMITS.importBytes, IMPORT_TOO_LARGE) : readBytes(file);
  let { format = formatByEnding(file), plain } = options;
  const { templates, markSettings, personal, dryRun, propose, override, note } = options;
  let warnings: ImportResult['warnings'] | undefined;
  if (format === 'picoclaw') {
    const { readPicoclawPlaintext } = await import('./read-picoclaw');
    const found = await readPicoclawPlaintext(body, path.dirname(path.resolve(file)), {
      file: options.passphraseFile,
      sshKey: options.sshKey,
      ask: askHidden,
    });
    [body, format, plain] = [Buffer.from(JSON.stringify(Object.fromEntries(found.plaintexts))), 'json', true];
    // The server's would be the same, with the lines of this JSON.
    warnings = found.warnings;
  }
  const send = (set?: string): Promise<ImportResult> =>
    remote.json('POST', ['clients', client, 'import'], {
      query: { format, set, plain, templates, markSettings, personal, dryRun, propose, override, note },
      body,
    });
  const result = await (options.set === undefined
    ? send().catch(async (error: unknown) => send(await askWhich(error)))
    : send(options.set));
  result.warnings = warnings ?? result.warnings;
  if (!options.json) {
    for (const warning of warningsOf(result)) warn(warning);
    for (const offer of offersOf(result, options)) tell(offer);
  }
  const readAs = result.source && `Read as ${result.source}${result.set ? ` (${result.set})` : ''}.`;
  print(
    options,
    result,
    ...listsOf(result, options),
    readAs,
    dryRun ? DRY_RUN : propose && describeProposed(remote, result.proposal),
  );
}

export function addImportCommand(secrets: Command): void {
  withApprovalFlags(
    clientCommand(secrets, {
      usage: 'import <client> <file>',
      does: 'import a file, or - for standard input, all or nothing',
      example: 'secrets import billing-prod .env --dry-run',
    }),
    ['personal'],
  )
    .option('--note <text>', 'a note for the history, or the reviewer')
    .addOption(
      new Option('--format <format>', 'the format (default: detected)').choices([...IMPORT_FORMATS, 'picoclaw']),
    )
    .option('--set <name>', 'which one, if the file holds several sets of secrets')
    .option('--plain', 'recognise no tool’s export, and only join nested names')
    .option('--templates', 'store a value that has ${NAME} of another in the file as a template')
    .option('--mark-settings', 'mark what is plainly a setting, such as PORT, as not sensitive')
    .option('--personal', 'store what differs as your personal values, as for .env.local')
    .option('--dry-run', 'show what would change and store nothing')
    .option('--passphrase-file <file>', 'picoclaw: the passphrase of enc:// values')
    .addOption(new Option('--ssh-key <file>', 'picoclaw: the SSH key of enc:// values').env('KEYWARD_SSH_KEY_PATH'))
    .action(importFile);
}
