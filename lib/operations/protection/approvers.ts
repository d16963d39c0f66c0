import { hasExpired } from '@/lib/base/time';
import { JOINED_ADMINS } from '@/lib/operations/users/user-row';
import { covers, scopeOf, type Labels } from '@/lib/pure/access';
import type { Orm } from '@/lib/store/db/database';

type Client = Labels & { id: string; name: string };

/** The addresses of the people who can sign in and write a client. It only leads to a warning, so no signature is checked. */
async function approversOf(orm: Orm, client: Client): Promise<string[]> {
  const grants = await orm.grant.findMany({
    where: { level: { in: ['write', 'manage'] }, OR: [{ clientId: client.id }, { clientId: null }], keyId: null },
  });
  const held = grants.filter((grant) => !hasExpired(grant) && covers(grant, scopeOf(client)));
  const some = (field: 'userId' | 'groupId'): string[] =>
    [...new Set(held.flatMap((grant) => grant[field] ?? []))].slice(0, 400);
  const { role, ...joined } = JOINED_ADMINS;
  const writes = [
    { role },
    { id: { in: some('userId') } },
    { memberships: { some: { groupId: { in: some('groupId') } } } },
  ];
  const users = await orm.user.findMany({ where: { AND: [joined, { OR: writes }] }, select: { email: true }, take: 2 });
  return users.map(({ email }) => email);
}

/** For a client that is protected, or is about to be. */
export async function warnOfFewApprovers({ orm }: { orm: Orm }, client: Client): Promise<string | undefined> {
  const [only, second] = await approversOf(orm, client);
  if (second) return undefined;
  const who = only
    ? `Only ${only} can write ${client.name}, so nobody else`
    : `No user can write ${client.name}, so nobody`;
  return `${who} could approve a proposal. Give a colleague write access.`;
}

/** For a proposal of this actor's. */
export async function warnOfNoApprover(orm: Orm, client: Client, actor: string): Promise<string | undefined> {
  if ((await approversOf(orm, client)).some((email) => `user:${email}` !== actor)) return undefined;
  return `No other user can write ${client.name}, so nobody could approve this. An admin can give a colleague write access.`;
}
