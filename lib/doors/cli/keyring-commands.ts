import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { plural } from '@/lib/base/text';
import type { KeyringRecord, RotationRecord } from '@/lib/pure/schemas/rotation';
import { group, remoteCommand } from './command';
import { print, table } from './output';
import { Remote, type RemoteFlags } from './remote';
import { askAloud, progressBar } from './terminal';

/** The server does the work, so interrupting the command leaves the rotation going. */
async function rotate(remote: Remote, body: { dryRun: boolean; skipUnreadable?: boolean }): Promise<RotationRecord> {
  const draw = progressBar(body.dryRun ? 'Dry run' : 'Re-encrypting and verifying');
  let rotation = await remote.json<RotationRecord>('POST', ['rotations'], { body });
  for (
    let pause = 50;
    rotation.state === 'running' || rotation.state === 'verifying';
    pause = Math.min(2 * pause, 500)
  ) {
    await sleep(pause);
    rotation = await remote.json<RotationRecord>('GET', ['rotations', rotation.id]).catch((error: unknown) => {
      if (isKeywardError(error, 'rate_limited')) return rotation;
      throw error;
    });
    draw(rotation.processed + rotation.verified, rotation.total * (body.dryRun ? 1 : 2));
  }
  return rotation;
}

function outcome({
  dryRun,
  state,
  cancelled,
  total,
  toVersion,
  verified,
  unreadableCount,
  estimatedSeconds,
}: RotationRecord): string {
  const unreadable =
    unreadableCount > 0
      ? ` ${plural(unreadableCount, 'value')} did not decrypt: mend or remove each, or add --skip-unreadable.`
      : '';
  if (cancelled) return `The ${dryRun ? 'dry run' : 'rotation'} was cancelled.`;
  if (state !== 'done') return `The ${dryRun ? 'dry run' : 'rotation'} is ${state.replace('_', ' ')}.${unreadable}`;
  if (dryRun)
    return `Dry run: ${plural(total, 'envelope')} checked, nothing changed. A rotation should take about ${estimatedSeconds} s.${unreadable}`;
  return `Data key v${toVersion} is current. ${plural(verified - unreadableCount, 'envelope')} verified${unreadableCount > 0 ? `, ${unreadableCount} skipped` : ''}.`;
}

export function addKeyringCommands(program: Command): void {
  const keyring = group(
    program,
    'keyring',
    'rotate and destroy data keys while the server runs',
    'keyring rotate --dry-run',
  );

  remoteCommand(keyring, { usage: 'list', does: 'list the data keys', example: 'keyring list' }).action(
    async (options: RemoteFlags) => {
      const record = await Remote.from(options).json<KeyringRecord>('GET', ['keyring']);
      print(
        options,
        record,
        table(
          ['VERSION', 'STATE', 'CREATED', 'ENVELOPES'],
          record.versions.map((key) => [`v${key.version}`, key.state, key.createdAt, key.envelopes]),
        ),
      );
    },
  );

  remoteCommand(keyring, {
    usage: 'rotate',
    does: 'make a dry run and, if it is clean, rotate',
    example: 'keyring rotate --dry-run',
  })
    .option('--dry-run', 'stop after the dry run')
    .option('--skip-unreadable', 'rotate although some values do not decrypt')
    .action(async (options: RemoteFlags & { dryRun?: boolean; skipUnreadable?: boolean }) => {
      const remote = Remote.from(options);
      const { skipUnreadable } = options;
      const passed = ({ state, unreadableCount }: RotationRecord): boolean =>
        state === 'done' && (unreadableCount === 0 || Boolean(skipUnreadable));
      let rotation = await rotate(remote, { dryRun: true });
      if (!options.dryRun && passed(rotation)) rotation = await rotate(remote, { dryRun: false, skipUnreadable });
      const counts = table(
        ['TABLE', 'ENVELOPES'],
        rotation.tables.map((row) => [row.table, row.count]),
      );
      print(
        options,
        rotation,
        counts,
        ...rotation.unreadable.map(({ label }) => `Does not decrypt: ${label}`),
        outcome(rotation),
      );
      if (!passed(rotation)) process.exitCode = 1;
    });

  remoteCommand(keyring, {
    usage: 'destroy <version>',
    does: 'destroy a data key that no envelope needs',
    example: 'keyring destroy v1',
  })
    .option('--yes', 'do not ask, even on a terminal')
    .action(async (given: string, options: RemoteFlags & { yes?: boolean }) => {
      const remote = Remote.from(options);
      const version = given.replace(/^v/, '');
      if (
        !options.yes &&
        askAloud &&
        (await askAloud(`This cannot be undone. Type v${version} to destroy that key: `)).trim() !== `v${version}`
      ) {
        throw new KeywardError('refused', 'That did not match. Nothing was destroyed.');
      }
      await remote.call('DELETE', ['keyring', version]);
      print(
        options,
        { version: Number(version), state: 'destroyed' },
        `Destroyed data key v${version}. Older backups hold their own copy of it, and still open with the master key.`,
      );
    });
}
