import { Argument, type Command, Option } from 'commander';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { describeStatus, plural } from '@/lib/base/text';
import type { InvitedUser, LeftBehind, UserRecord } from '@/lib/pure/schemas/users';
import { printExposure } from './checklist-commands';
import { group, remoteCommand } from './command';
import { DRY_RUN, print, printList, tell } from './output';
import { Remote, type RemoteFlags } from './remote';

const ROLES = ['member', 'auditor', 'admin'];

async function findUser(remote: Remote, address: string): Promise<UserRecord> {
  const user = (await remote.all<UserRecord>(['users'])).find(({ email }) => email === address.toLowerCase());
  if (!user) throw new KeywardError('not_found', 'No user has that address. See "keyward users list".');
  return user;
}

/** An email address stands for a user's id. */
async function userIdOf(remote: Remote, given: string): Promise<string> {
  return given.includes('@') ? (await findUser(remote, given)).id : given;
}

async function printLeftBehind(given: string, options: RemoteFlags): Promise<void> {
  const remote = Remote.from(options);
  const left = await remote.json<LeftBehind>('GET', ['users', await userIdOf(remote, given), 'left-behind']);
  const keys = left.keys.map(({ fingerprint, label }) => `  ${fingerprint}  ${label}`);
  const invitations = left.invitations.map((email) => `  ${email}`);
  print(
    options,
    left,
    plural(left.keyCount, 'active key'),
    ...keys,
    plural(invitations.length, 'open invitation'),
    ...invitations,
    DRY_RUN,
  );
}

async function change(given: string, options: RemoteFlags, body: object): Promise<void> {
  const remote = Remote.from(options);
  const user = await remote.json<UserRecord>('PATCH', ['users', await userIdOf(remote, given)], { body });
  print(options, user, `${user.email}: ${user.role}, ${user.status}.`);
}

export function addUserCommands(program: Command): void {
  const users = group(program, 'users', 'invite and manage users; a user is named by email address', 'users list');

  remoteCommand(users, { usage: 'list', does: 'list the users', example: 'users list' }).action(
    async (options: RemoteFlags) => {
      printList(
        options,
        await Remote.from(options).all<UserRecord>(['users']),
        ['EMAIL', 'ROLE', 'STATUS', 'SECOND FACTOR', 'NAME'],
        (user) => [user.email, user.role, describeStatus(user), user.secondFactor ? 'on' : 'off', user.name],
      );
    },
  );

  remoteCommand(users, {
    usage: 'invite <email>',
    does: 'invite a user and print their link, once',
    example: 'users invite dev@example.com --name Developer --group developers',
  })
    .requiredOption('--name <text>', 'their name')
    .addOption(new Option('--role <role>').choices(ROLES).default('member'))
    .option('--group <names...>', 'groups to put them in')
    .action(async (email: string, options: RemoteFlags & { name: string; role: string; group?: string[] }) => {
      const { name, role, group: groups } = options;
      const user = await Remote.from(options).json<InvitedUser>('POST', ['users'], {
        body: { email, name, role, groups },
      });
      tell(`Invited ${user.email}. The link is shown this once, and expires at ${user.inviteExpiresAt}.`);
      print(options, user, user.inviteUrl);
    });

  remoteCommand(users, {
    usage: 'role <email>',
    does: 'change a user’s role',
    example: 'users role dev@example.com admin',
  })
    .addArgument(new Argument('<role>').choices(ROLES))
    .action((email: string, role: string, options: RemoteFlags) => change(email, options, { role }));

  remoteCommand(users, {
    usage: 'disable <email>',
    does: 'sign a user out and keep them out',
    example: 'users disable dev@example.com --revoke-keys',
  })
    .addOption(new Option('--revoke-keys', 'also revoke the API keys that they have had').conflicts('keepKeys'))
    .option('--keep-keys', 'leave those keys working')
    .option('--dry-run', 'list those keys and their open invitations, and change nothing')
    .action(async (email: string, options: RemoteFlags & { revokeKeys?: true; keepKeys?: true; dryRun?: true }) => {
      if (options.dryRun) return printLeftBehind(email, options);
      const revokeKeys = options.keepKeys ? false : options.revokeKeys;
      await change(email, options, { disabled: true, revokeKeys }).catch((error: unknown) => {
        if (!isKeywardError(error, 'invalid_input') || !error.message.includes('revokeKeys')) throw error;
        throw new KeywardError(
          'usage',
          error.message.replace(/revokeKeys is true or false\.$/, 'add --revoke-keys or --keep-keys.'),
        );
      });
    });

  remoteCommand(users, {
    usage: 'exposure <email>',
    does: 'list the current values that a user holds',
    example: 'users exposure dev@example.com',
  }).action(async (given: string, options: RemoteFlags) => {
    const remote = Remote.from(options);
    await printExposure(remote, `user:${(await findUser(remote, given)).email}`, options);
  });

  remoteCommand(users, {
    usage: 'enable <email>',
    does: 'let a disabled user sign in again',
    example: 'users enable dev@example.com',
  }).action((email: string, options: RemoteFlags) => change(email, options, { disabled: false }));
}
