// It only ever takes access away, so the newer events need no proof.
import { SECOND } from '@/lib/base/time';
import { aboutGrant, toGrantRecord, WITH_NAMES } from '@/lib/operations/access/grant-record';
import { openLeak } from '@/lib/operations/checklists/leaks';
import { WITH_CLIENT, type KeyRow } from '@/lib/operations/keys/key-record';
import { revokeRow } from '@/lib/operations/keys/revoke-key';
import { endProposal } from '@/lib/operations/proposals/end-proposal';
import { setProtection } from '@/lib/operations/protection/set-protection';
import { distrustSyncsOf } from '@/lib/operations/syncs/distrust-syncs';
import { removeTrust } from '@/lib/operations/trusts/delete-trust';
import { disable, takeAccess } from '@/lib/operations/users/change-user';
import type { Pause } from '@/lib/pure/schemas/backups';
import { about, detailsOf } from '@/lib/store/chain/event';
import type { User } from '@/lib/store/db/database';
import { isGenuine } from '@/lib/store/keyring/signatures';
import { OPERATOR } from '@/lib/store/rights/caller';
import { updateSigned } from '@/lib/store/rights/signed-rows';
import type { Transaction } from '@/lib/store/transaction';
import type { Ending, ENDING_ACTIONS } from './endings';

interface Step {
  tx: Transaction;
  /** What the event's target names. */
  name: string;
  details: Record<string, unknown>;
  at: number;
  /** The details of the later events of an action on the same target. */
  later: (action: string) => Record<string, unknown>[];
}
/** Says what it has ended, or what it had to leave. */
type Outcome = { ended: string[] } | { left: string } | undefined;

const textsOf = (list: unknown): string[] => (Array.isArray(list) ? list.map(String) : []);

async function keyOf({ tx, name: id }: Step): Promise<KeyRow | undefined> {
  const row = await tx.orm.apiKey.findUnique({ where: { id }, include: WITH_CLIENT });
  return row && isGenuine(tx.keyring, 'apiKey', row) ? row : undefined;
}

async function userOf({ tx, name: email }: Step): Promise<User | undefined> {
  const row = await tx.orm.user.findUnique({ where: { email } });
  return row && !row.disabledAt && isGenuine(tx.keyring, 'user', row) ? row : undefined;
}

async function signInOf(step: Step): Promise<Outcome> {
  return (await userOf(step)) && { left: `The password and second factor of ${step.name}` };
}

const endingProposal =
  (state: 'rejected' | 'withdrawn') =>
  async ({ tx, details }: Step): Promise<Outcome> => {
    const where = { id: String(details.id), state: 'open' };
    const row = await tx.orm.proposal.findFirst({ where, include: WITH_CLIENT });
    if (row) await endProposal(tx, OPERATOR, row, { state });
    return row ? { ended: [`Ended the ${state} proposal of ${row.createdBy} for ${row.client.name}`] } : undefined;
  };

const STEPS: Record<(typeof ENDING_ACTIONS)[number], (step: Step) => Promise<Outcome>> = {
  async 'key.revoke'(step) {
    const { tx, details } = step;
    const key = await keyOf(step);
    // The restore brings the client back, which is often its whole point.
    if (!key || details.reason === 'client_deleted') return undefined;
    if (details.reason === 'leaked') {
      await openLeak(tx, `key:${key.id}`);
      await distrustSyncsOf(tx, [`key:${key.id}`]);
    }
    if (key.revokedAt) return undefined;
    await revokeRow(tx, OPERATOR, key, details.reason === 'leaked' ? 'leaked' : 'carried_over');
    return { ended: [`Revoked the key ${key.label}`] };
  },
  async 'key.reissue'(step) {
    const key = await keyOf(step);
    const expiresAt = new Date(step.at + Number(step.details.graceSeconds) * SECOND);
    if (!key || key.revokedAt || !(Number(expiresAt) < Number(key.expiresAt ?? Infinity))) return undefined;
    if (step.later('key.revoke').length > 0) return undefined;
    await updateSigned(step.tx, 'apiKey', key, { expiresAt });
    const details = { graceSeconds: Math.round((Number(expiresAt) - Number(step.tx.now)) / SECOND) };
    step.tx.record(OPERATOR, { action: 'key.reissue', ...about.key({ id: key.id, label: key.label }), details });
    return { ended: [`Let the reissued key ${key.label} expire at ${expiresAt.toISOString()}`] };
  },
  async 'key.update'(step) {
    const key = await keyOf(step);
    const isOfRights = Object.keys(step.details).some((field) => !/^(label|debug)/.test(field));
    return key && !key.revokedAt && isOfRights ? { left: `The settings of the key ${key.label}` } : undefined;
  },
  async 'user.disable'(step) {
    const user = await userOf(step);
    if (!user || step.later('user.enable').length > 0) return undefined;
    await disable(step.tx, OPERATOR, user, [], false);
    return { ended: [`Disabled ${user.email}`] };
  },
  'user.enable': () => Promise.resolve(undefined),
  async 'user.role'(step) {
    const user = await userOf(step);
    const role = String(step.details.role).split(' → ')[1];
    if (!user || user.role === role || step.later('user.role').length > 0) return undefined;
    // Only an admin has all that another role has.
    if (user.role !== 'admin' || !['auditor', 'member'].includes(role ?? ''))
      return { left: `The role of ${user.email}` };
    step.tx.record(OPERATOR, { action: 'user.role', ...about.user(user), details: { role: `admin → ${role}` } });
    await updateSigned(step.tx, 'user', user, { role });
    await distrustSyncsOf(step.tx, [`user:${user.email}`]);
    if (role === 'auditor') await takeAccess(step.tx, OPERATOR, user);
    return { ended: [`Changed ${user.email} from admin to ${role}`] };
  },
  'user.password': signInOf,
  'user.reset': signInOf,
  'user.secondfactor': signInOf,
  async 'grant.delete'({ tx, details }) {
    const row = await tx.orm.grant.findUnique({ where: { id: String(details.grant) }, include: WITH_NAMES });
    if (!row) return undefined;
    const subject = aboutGrant(toGrantRecord(row));
    await tx.orm.grant.delete({ where: { id: row.id } });
    tx.record(OPERATOR, { action: 'grant.delete', ...subject });
    return { ended: [`Took ${String(subject.details?.access)} from ${subject.targetName}`] };
  },
  async 'group.update'({ tx, name, details, later }) {
    const back = later('group.update').flatMap(({ added }) => textsOf(added));
    const removed: string[] = [];
    for (const email of textsOf(details.removed).filter((one) => !back.includes(one)))
      if ((await tx.orm.membership.deleteMany({ where: { group: { name }, user: { email } } })).count > 0)
        removed.push(email);
    if (removed.length > 0) tx.record(OPERATOR, { action: 'group.update', ...about.group(name), details: { removed } });
    // An event names only the first hundred or so.
    if (textsOf(details.removed).at(-1)?.startsWith('…')) return { left: `Some members of the group ${name}` };
    return { ended: removed.map((email) => `Took ${email} out of the group ${name}`) };
  },
  async 'group.delete'({ tx, name }) {
    if ((await tx.orm.group.deleteMany({ where: { name } })).count === 0) return undefined;
    tx.record(OPERATOR, { action: 'group.delete', ...about.group(name) });
    return { ended: [`Deleted the group ${name}`] };
  },
  async 'trust.update'({ tx, name: id, later }) {
    const trust = later('trust.delete').length === 0 && (await tx.orm.trust.findUnique({ where: { id } }));
    return trust ? { left: `The rule of the trust ${trust.name}` } : undefined;
  },
  async 'trust.delete'({ tx, name: id }) {
    const trust = await tx.orm.trust.findUnique({ where: { id } });
    if (!trust) return undefined;
    tx.record(OPERATOR, { action: 'trust.delete', ...about.trust(trust), details: await removeTrust(tx, id) });
    return { ended: [`Deleted the trust ${trust.name}`] };
  },
  async 'sync.update'({ tx, name, details, later }) {
    const where = { id: String(details.id), startedAt: { not: null } };
    // It may have had another target or fewer names since, so it sends nothing until an admin has looked.
    const isNarrowed = (details.to ?? details.names) !== undefined && later('sync.delete').length === 0;
    if (!isNarrowed || (await tx.orm.sync.updateMany({ where, data: { startedAt: null } })).count === 0)
      return undefined;
    tx.record(OPERATOR, { action: 'sync.stop', ...about.sync(...(name.split('/') as [string, string])) });
    return { ended: [`Turned off the sync ${name}, whose target or names were changed`] };
  },
  async 'sync.delete'({ tx, name, details }) {
    const id = String(details.id);
    if ((await tx.orm.sync.deleteMany({ where: { id } })).count === 0) return undefined;
    tx.record(OPERATOR, {
      action: 'sync.delete',
      ...about.sync(...(name.split('/') as [string, string])),
      details: { id },
    });
    return { ended: [`Deleted the sync ${name}`] };
  },
  async 'client.protect'({ tx, name, later }) {
    const client = await tx.orm.client.findUnique({ where: { name } });
    if (!client || client.protected || later('client.unprotect').length > 0) return undefined;
    if (!isGenuine(tx.keyring, 'client', client)) return undefined;
    await setProtection(tx, OPERATOR, client, true);
    return { ended: [`Protected ${name}`] };
  },
  'client.unprotect': () => Promise.resolve(undefined),
  'proposal.reject': endingProposal('rejected'),
  'proposal.withdraw': endingProposal('withdrawn'),
};

/** The events of each target, by the name that it has in the backup. A group may have been renamed since. */
function byTarget(endings: readonly Ending[]): Map<string, Ending[]> {
  const formerly = new Map<string, string>();
  const found = new Map<string, Ending[]>();
  for (const ending of endings) {
    const now = ending.target ?? '';
    const renamed = ending.action === 'group.update' && /^(.*) → /.exec(String(detailsOf(ending).name))?.[1];
    if (renamed) formerly.set(now, formerly.get(`group:${renamed}`) ?? `group:${renamed}`);
    const target = formerly.get(now) ?? now;
    found.set(target, [...(found.get(target) ?? []), ending]);
  }
  return found;
}

export async function carryOver(
  tx: Transaction,
  endings: readonly Ending[],
): Promise<Pick<Pause, 'carriedOver' | 'notCarriedOver'>> {
  const [carriedOver, left] = [[] as string[], new Set<string>()];
  for (const [target, events] of byTarget(endings))
    for (const [index, event] of events.entries()) {
      const outcome = await STEPS[event.action as keyof typeof STEPS]({
        tx,
        name: target.slice(target.indexOf(':') + 1),
        details: detailsOf(event),
        at: event.at,
        later: (wanted) =>
          events
            .slice(index + 1)
            .filter(({ action }) => action === wanted)
            .map(detailsOf),
      });
      if (outcome && 'left' in outcome) left.add(outcome.left);
      else carriedOver.push(...(outcome?.ended ?? []));
    }
  return { carriedOver, notCarriedOver: [...left] };
}
