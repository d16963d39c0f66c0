// For admins alone: putting someone in a group gives them all that it has, now and later.
import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { findUserByEmail } from '@/lib/operations/users/user-row';
import { newId } from '@/lib/pure/crypto/id';
import { groupDeletion, type GroupRecord, type groupUpdate, type newGroup } from '@/lib/pure/schemas/access';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import { about } from '@/lib/store/chain/event';
import type { Group } from '@/lib/store/db/database';
import { isGenuine, signed } from '@/lib/store/keyring/signatures';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { findGroup, toGroupRecord } from './list-groups';

export async function addMember(tx: Transaction, groupId: string, userId: string): Promise<void> {
  await tx.orm.membership.create({ data: signed(tx.keyring, 'membership', { id: newId(), groupId, userId }) });
}

/** Afterwards the group has exactly these members. A forged membership is removed, whoever it names. */
async function setMembers(
  tx: Transaction,
  groupId: string,
  emails: string[],
): Promise<{ added: string[]; removed: string[] }> {
  const wanted = new Map<string, string>();
  for (const email of new Set(emails)) wanted.set((await findUserByEmail(tx, email, 'members')).id, email);
  const removed = [];
  for (const row of await tx.orm.membership.findMany({ where: { groupId }, include: { user: true } })) {
    if (isGenuine(tx.keyring, 'membership', row) && wanted.delete(row.userId)) continue;
    await tx.orm.membership.delete({ where: { id: row.id } });
    removed.push(row.user.email);
  }
  for (const userId of wanted.keys()) await addMember(tx, groupId, userId);
  return { added: [...wanted.values()], removed };
}

/** As a page shows it: without forged members. */
async function withMembers({ orm, keyring }: Transaction, group: Group): Promise<GroupRecord> {
  const rows = await orm.membership.findMany({ where: { groupId: group.id }, include: { user: true } });
  const genuine = rows.filter((row) => isGenuine(keyring, 'membership', row) && isGenuine(keyring, 'user', row.user));
  return toGroupRecord(
    group,
    genuine.map(({ user }) => user.email),
  );
}

async function requireFreeName({ orm }: Transaction, name: string): Promise<void> {
  if (await orm.group.findUnique({ where: { name } }))
    throw new KeywardError('conflict', `A group named ${name} exists already. Choose another name.`, { field: 'name' });
}

export async function createGroup(
  store: Store,
  caller: Caller,
  { name, members }: z.output<typeof newGroup>,
): Promise<GroupRecord> {
  await allow(store, caller, 'group.create', about.group(name));
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    await requireFreeName(tx, name);
    const group = signed(tx.keyring, 'group', { id: newId(), name, createdAt: tx.now });
    await tx.orm.group.create({ data: group });
    const { added } = await setMembers(tx, group.id, members);
    tx.record(caller, { action: 'group.create', ...about.group(name), details: { added } });
    return toGroupRecord(group, added);
  });
}

export async function updateGroup(
  store: Store,
  caller: Caller,
  { group: before, name = before, members, basedOn }: z.output<typeof groupUpdate>,
): Promise<GroupRecord> {
  await allow(store, caller, 'group.update', about.group(before));
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const found = await findGroup(tx.orm, before);
    if (basedOn) requireUnchanged(basedOn, await withMembers(tx, found));
    const renamed = name === before ? undefined : `${before} → ${name}`;
    if (renamed) await requireFreeName(tx, name);
    const group = await updateSigned(tx, 'group', found, { name });
    const { added, removed } = await setMembers(tx, group.id, members);
    if (renamed || added.length + removed.length > 0)
      tx.record(caller, { action: 'group.update', ...about.group(name), details: { name: renamed, added, removed } });
    return toGroupRecord(group, [...new Set(members)]);
  });
}

/** Its grants go with it. */
export async function deleteGroup(
  store: Store,
  caller: Caller,
  { name, basedOn }: z.output<typeof groupDeletion>,
): Promise<void> {
  await allow(store, caller, 'group.delete', about.group(name));
  await write(store, async (tx) => {
    const group = await findGroup(tx.orm, name);
    if (basedOn) requireUnchanged(basedOn, await withMembers(tx, group));
    const { id } = group;
    const where = { groupId: id };
    const details = { members: await tx.orm.membership.count({ where }), grants: await tx.orm.grant.count({ where }) };
    await tx.orm.group.delete({ where: { id } });
    tx.record(caller, { action: 'group.delete', ...about.group(name), details });
  });
}
