import path from 'node:path';
import { Option, type Command } from 'commander';
import { readText } from '@/lib/base/files';
import { plural } from '@/lib/base/text';
import type { Custody } from '@/lib/operations/custody/custody';
import type { HeldKey } from '@/lib/operations/custody/find-key';
import type { MasterKeyRotation } from '@/lib/operations/custody/rotate-master-key';
import { normalizeKeyText } from '@/lib/pure/crypto/master-key';
import { print, table, warn } from '../output';
import { progressBar } from '../terminal';
import { custodyOf, operatorCommand, type OperatorFlags } from './operator-command';

interface RotateFlags extends OperatorFlags {
  oldKey?: string;
  oldKeyFile?: string;
  newKey?: string;
  newKeyFile?: string;
  db?: string;
  dryRun?: boolean;
}

async function oldKeyOf(custody: Custody, { oldKey, oldKeyFile }: RotateFlags): Promise<HeldKey | undefined> {
  if (oldKeyFile !== undefined)
    return (await import('@/lib/operations/custody/find-key')).readKeyFile(custody, 'master', path.resolve(oldKeyFile));
  return oldKey === undefined
    ? undefined
    : {
        text: normalizeKeyText(oldKey),
        origin: 'the place that --old-key came from',
        file: undefined,
        owned: false,
        protected: false,
      };
}

function report({
  tables,
  total,
  dryRun,
  dataKeyVersion,
  verified,
  files,
  oldBackups,
  newBackup,
  todo,
}: MasterKeyRotation): (string | false)[] {
  const counts = [
    table(['TABLE', 'ROWS'], [...tables.map((row) => [row.table, row.count]), ['total', total]]),
    total === 0 && 'No secrets are stored, so there was nothing to re-encrypt.',
  ];
  const exposed =
    oldBackups.length === 0
      ? []
      : [
          `\nThe old key ${dryRun ? 'would still open' : 'still opens'} ${plural(oldBackups.length, 'backup')}. If it has leaked, delete each once there is a new one:`,
          ...oldBackups.map((file) => `  ${file}`),
        ];
  if (dryRun)
    return [
      ...counts,
      `Dry run: verification passed for ${plural(total, 'envelope')}. Nothing was changed.`,
      ...files.map((file) => `A real run would replace ${file}.`),
      ...exposed,
    ];
  return [
    ...counts,
    `Verification passed for ${plural(total, 'envelope')}, before the commit${verified ? ' and again from a fresh connection' : '. The database did not answer for a second check'}.`,
    `The master key is replaced. Data key v${dataKeyVersion} is current, the older ones are destroyed, and everyone is signed out.`,
    ...files.map((file) => `Replaced ${file}.`),
    newBackup !== null && `Made and checked a backup under the new key: ${newBackup}`,
    ...exposed,
    '\nNext:',
    ...todo.map((step) => `- ${step}`),
  ];
}

export function addOfflineCommands(program: Command): void {
  operatorCommand(program, {
    usage: 'rotate-key',
    does: 'offline: replace the master key and re-encrypt everything in one transaction',
    example: 'rotate-key --dry-run',
  })
    .addOption(
      new Option('--old-key <hex>', 'the present master key (default: the one in use)').conflicts('oldKeyFile'),
    )
    .option('--old-key-file <file>', 'read the present master key from this file')
    .addOption(
      new Option('--new-key <hex>', 'the new master key, 64 hex digits (default: a random one)').conflicts(
        'newKeyFile',
      ),
    )
    .option('--new-key-file <file>', 'read the new master key from this file')
    .option('--db <url>', 'a database URL or SQLite file, in place of the configured one')
    .option('--dry-run', 'make every check and change nothing')
    .action(async (options: RotateFlags) => {
      if (options.oldKey !== undefined || options.newKey !== undefined) {
        warn('other processes can see a key that is given as an argument. Prefer --old-key-file and --new-key-file.');
      }
      const { rotateMasterKey } = await import('@/lib/operations/custody/rotate-master-key');
      const custody = await custodyOf(options);
      const newKey = options.newKeyFile === undefined ? options.newKey : readText(options.newKeyFile);
      const request = {
        oldKey: await oldKeyOf(custody, options),
        newKey,
        database: options.db,
        dryRun: options.dryRun ?? false,
      };
      const result = await rotateMasterKey(custody, {
        ...request,
        onProgress: progressBar('Re-encrypting and verifying'),
      });
      print(options, result, ...report(result));
    });

  operatorCommand(program, {
    usage: 'rekey-database',
    does: 'offline: replace the key of the SQLite file',
    example: 'rekey-database',
  })
    .option('--new-key-file <file>', 'read the new database key from this file (default: a random one)')
    .action(async (options: OperatorFlags & { newKeyFile?: string }) => {
      const { rekeyDatabase } = await import('@/lib/operations/custody/rekey-database');
      const result = await rekeyDatabase(await custodyOf(options), options.newKeyFile);
      print(
        options,
        result,
        `${result.database} is now under a new database key.`,
        ...(result.todo.length > 0 ? result.todo : [`Replaced ${result.keySource}.`]),
      );
    });
}
