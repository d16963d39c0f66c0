import { DAY, fromNow } from '@/lib/base/time';
import { createGroup } from '@/lib/operations/access/change-group';
import { createGrant } from '@/lib/operations/access/create-grant';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { acceptInvitation, inviteUser } from '@/lib/operations/users/invite-user';
import type { Caller, UserCaller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

/** A developer who sees only the names of production, a contractor for a month, a pipeline that writes, and a monitor. Returns the developer and a second admin. */
export async function addTeam(
  store: Store,
  admin: Caller,
  password: string,
): Promise<Record<'developer' | 'onCall', UserCaller>> {
  await inviteUser(store, admin, { name: 'Demo auditor', email: 'auditor@example.com', role: 'auditor' });
  await createGroup(store, admin, { name: 'developers', members: [] });
  const developers = { kind: 'group', name: 'developers' } as const;
  await createGrant(store, admin, { subject: developers, level: 'write', environment: 'dev' });
  await createGrant(store, admin, { subject: developers, level: 'read', environment: 'staging' });
  await createGrant(store, admin, { subject: developers, level: 'list', environment: 'prod' });
  const people = [
    { name: 'Demo developer', email: 'developer@example.com', groups: ['developers'] },
    {
      name: 'Demo contractor',
      email: 'contractor@example.com',
      grants: [{ level: 'manage' as const, project: 'storefront', expiresAt: fromNow(30 * DAY) }],
    },
    { name: 'Demo on-call', email: 'on-call@example.com', role: 'admin' as const },
  ];
  const joined: UserCaller[] = [];
  for (const person of people) {
    const { token } = await inviteUser(store, admin, { role: 'member', ...person });
    joined.push((await acceptInvitation(store, { kind: 'anonymous', ip: '192.0.2.2' }, { token, password })).caller);
  }
  const pipeline = await issueKey(store, admin, { label: 'Billing pipeline', tier: 'client' });
  await createGrant(store, admin, { subject: { kind: 'key', name: pipeline.id }, level: 'write', project: 'billing' });
  await issueKey(store, admin, { label: 'Prometheus', tier: 'client', monitor: true });
  const [developer, , onCall] = joined as [UserCaller, UserCaller, UserCaller];
  return { developer, onCall };
}
