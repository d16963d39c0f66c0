import path from 'node:path';
import { Option, type Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { plural } from '@/lib/base/text';
import { OPERATOR } from '@/lib/store/rights/caller';
import { print } from '../output';
import { describePause, RESUME, resumeRemotely, reviewAndResume, withResumeFlags } from '../resume-command';
import { progressBar } from '../terminal';
import { describeCheck } from './admin-commands';
import { eitherCommand, isForServer, type EitherFlags } from './either-command';
import { custodyOf, operatorCommand, withStore, type OperatorFlags } from './operator-command';

interface RestoreFlags extends OperatorFlags {
  dryRun?: boolean;
  resume?: boolean;
  newer?: string[] | false;
}

async function checkFile(file: string, options: OperatorFlags): Promise<void> {
  const { rehearseRestore } = await import('@/lib/operations/custody/restore/restore-installation');
  const { problem, ...result } = await rehearseRestore(await custodyOf(options), file);
  if (problem) throw new KeywardError('does_not_decrypt', `${problem} A restore would bring back all the rest.`);
  print(
    options,
    { ...result, dryRun: true },
    `Dry run: the backup of ${result.madeAt} is whole, with ${plural(result.rows, 'row')}. ${plural(result.envelopes, 'envelope')} decrypted. Nothing was changed.`,
  );
}

async function restore(file: string, options: RestoreFlags): Promise<void> {
  if (options.dryRun) return checkFile(file, options);
  const { restoreInstallation } = await import('@/lib/operations/custody/restore/restore-installation');
  const choices = { resume: options.resume, newer: options.newer, onProgress: progressBar('Restoring') };
  const result = await restoreInstallation(await custodyOf(options), file, choices);
  print(
    options,
    result,
    `Restored ${plural(result.rows, 'row')} into the ${result.database}.`,
    result.settings.length > 0 && `The config file now has the original’s ${result.settings.join(', ')}.`,
    ...(result.restore ? describePause(result.restore) : []),
    `Start Keyward with the same master key, which came from ${result.masterKeySource}.`,
    result.paused
      ? `It is paused: it serves its dashboard and API, and runs no source, webhook or backup. If it replaces the original, run: keyward resume ${result.flags}`
      : 'It takes over the original’s sources, webhooks and backups, so the original must not run again.',
  );
}

async function drill(file: string | undefined, options: OperatorFlags): Promise<void> {
  const { drill: run } = await import('@/lib/operations/custody/restore/drill');
  const result = await run(await custodyOf(options), file, progressBar('Restoring'));
  const { clients = 0, secrets = 0, keys = 0, users = 0 } = result.holds ?? {};
  print(
    options,
    result,
    ...result.checks.map(describeCheck),
    result.holds !== null &&
      `\nAs of ${result.madeAt} it holds ${plural(secrets, 'secret')} in ${plural(clients, 'client')}, ${plural(keys, 'API key')} and ${plural(users, 'user')}.`,
    `The drill of ${result.file} ${result.ok ? 'passed' : 'failed'} in ${plural(result.seconds, 'second')}. The copy is removed.`,
  );
  if (!result.ok) process.exitCode = 1;
}

async function resumeHere(options: EitherFlags, command: Command): Promise<void> {
  if (isForServer(command)) return resumeRemotely(options);
  const { getPause } = await import('@/lib/operations/resume/get-pause');
  const { resume } = await import('@/lib/operations/resume/resume');
  await withStore(options, (store) =>
    reviewAndResume(options, { look: () => getPause(store, OPERATOR), end: () => resume(store, OPERATOR) }),
  );
}

export function addRestoreCommands(program: Command): void {
  operatorCommand(program, {
    usage: 'backup <file>',
    does: 'write one encrypted file, with the server running or not',
    example: 'backup keyward.backup',
  }).action(async (name: string, options: OperatorFlags) => {
    const { backUpInstallation } = await import('@/lib/operations/custody/back-up-installation');
    const result = await backUpInstallation(await custodyOf(options), path.resolve(name), progressBar('Backing up'));
    print(
      options,
      result,
      `Wrote ${plural(result.rows, 'row')} to ${result.file}. Only the master key opens it, so keep a copy of that elsewhere.`,
    );
  });

  operatorCommand(program, {
    usage: 'drill [file]',
    does: 'restore a backup into a temporary folder, check all of it, and remove it (default: the newest)',
    example: 'drill',
  }).action(drill);

  operatorCommand(program, {
    usage: 'restore <file>',
    does: 'restore a file or s3://BUCKET/FOLDER into an empty database of any kind, and leave it paused',
    example: 'restore keyward.backup --master-key-file master.key',
  })
    .option('--dry-run', 'read the file and decrypt every envelope in it, and restore nothing')
    .option('--resume', 'do not pause, because this replaces the original')
    .addOption(
      new Option(
        '--newer <path>',
        'carry over revocations from this data directory, backup or exported log too',
      ).argParser((place, before: string[] | false | undefined) => [...(before || []), place]),
    )
    .option('--no-newer', 'carry over no revocation')
    .action(restore);

  withResumeFlags(eitherCommand(program, RESUME)).action(resumeHere);

  operatorCommand(program, {
    usage: 'pause',
    does: 'before its first start, pause a copy that came from a database dump or a disk’s snapshot',
    example: 'pause --data-dir copy',
  }).action(async (options: OperatorFlags) => {
    const { pauseCopy } = await import('@/lib/operations/resume/pause');
    await withStore(options, (store) => pauseCopy(store, OPERATOR));
    print(options, { paused: true }, 'It is paused, and runs no source, webhook or backup until "keyward resume".');
  });
}
