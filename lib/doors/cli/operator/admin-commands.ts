import type { Command } from 'commander';
import type { Check } from '@/lib/operations/custody/doctor';
import type { IssuedKey } from '@/lib/pure/schemas/keys';
import { OPERATOR } from '@/lib/store/rights/caller';
import { group } from '../command';
import { print } from '../output';
import { custodyOf, operatorCommand, withStore, type OperatorFlags } from './operator-command';

/** The key itself appears only on a terminal. Anywhere else, output ends up in a log. */
export function describeAdminKey({ key, fingerprint }: IssuedKey, file: string): string {
  const advice = 'Keyward does not start again while that file exists. Entering the key on the setup page deletes it.';
  return process.stdout.isTTY
    ? `\nYour admin key, shown this once:\n\n  ${key}\n\nIt is also in ${file}. Keep it in your password manager.\n${advice}\n`
    : `An admin key with the fingerprint ${fingerprint} was written to ${file}. Read it, keep it safe and delete the file. ${advice}`;
}

export const describeCheck = ({ name, status, message }: Check): string =>
  `${status.padEnd(9)}${name.padEnd(14)}${message.replaceAll('\n', `\n${' '.repeat(23)}`)}`;

export function addAdminCommands(program: Command): void {
  const admin = group(program, 'admin', 'get back in when no admin key is left', 'admin recover');
  operatorCommand(admin, {
    usage: 'recover',
    does: 'mint a new admin key, with the server running or not',
    example: 'admin recover',
  }).action(async (options: OperatorFlags) => {
    const { recoverAdminKey } = await import('@/lib/operations/keys/admin-key');
    await withStore(options, async (store) => {
      const issued = await recoverAdminKey(store, OPERATOR);
      const file = store.site.adminKeyFile;
      print(options, { id: issued.id, fingerprint: issued.fingerprint, file }, describeAdminKey(issued, file));
    });
  });

  operatorCommand(program, {
    usage: 'doctor',
    does: 'check permissions, keys, schema, every envelope and signature, the audit chain, writes and the clock',
    example: 'doctor',
  }).action(async (options: OperatorFlags) => {
    const { diagnose } = await import('@/lib/operations/custody/doctor');
    const diagnosis = await diagnose(await custodyOf(options));
    print(options, diagnosis, ...diagnosis.checks.map(describeCheck));
    if (!diagnosis.ok) process.exitCode = 1;
  });

  operatorCommand(program, {
    usage: 'repair',
    does: 'mend the half-finished writes that doctor finds, and put them on record',
    example: 'repair',
  })
    .option('--forged', 'also take away all that forged rows would give; no secret is lost')
    .action(async (options: OperatorFlags & { forged?: boolean }) => {
      const { discardForgeries } = await import('@/lib/operations/access/discard-forgeries');
      const { repairHalfWrites } = await import('@/lib/upgrades/repair-half-writes');
      const repaired = await withStore(options, async (store) => [
        // First, since the versions of a client that gets a new name must then go on record under it.
        ...(options.forged ? await discardForgeries(store, OPERATOR) : []),
        ...(await repairHalfWrites(store, OPERATOR)),
      ]);
      print(options, { repaired }, repaired.join('\n') || 'There is nothing to repair.');
    });
}
