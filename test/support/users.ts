import { issueKey } from '@/lib/operations/keys/issue-key';
import { claimServer } from '@/lib/operations/users/claim-server';
import { acceptInvitation, inviteUser } from '@/lib/operations/users/invite-user';
import { OPERATOR } from '@/lib/store/caller';

export const PASSWORD = 'a long enough password';
export const visitorAt = (ip = '192.0.2.1') => ({ kind: 'anonymous', ip });

/** Returns the admin's session: its `token` and its `caller`. */
export async function firstAdmin(store, email = 'admin@example.com') {
  const { key } = await issueKey(store, OPERATOR, { label: 'Admin', tier: 'admin' });
  return claimServer(store, visitorAt(), { key, name: 'Admin', email, password: PASSWORD });
}

export async function joined(store, role, email = `second-${role}@example.com`) {
  const { token } = await inviteUser(store, OPERATOR, { name: role, email, role });
  return acceptInvitation(store, visitorAt(), { token, password: PASSWORD });
}
