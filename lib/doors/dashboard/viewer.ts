import type { Feature } from '@/lib/operations/kinds';
import { listFeaturesInUse } from '@/lib/operations/overview/features-in-use';
import { hasOtherUsers } from '@/lib/operations/users/list-users';
import { getOwnSignIn } from '@/lib/operations/users/own-password';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { UserCaller } from '@/lib/store/rights/caller';
import { maySomewhere, reachOf } from '@/lib/store/rights/reach';
import { isUnproven } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';

/** The signed-in user, as components know them. */
export interface Viewer {
  name: string;
  email: string;
  isAdmin: boolean;
  /** There is no other user, and so nobody to ask for approval. */
  isAlone: boolean;
  /** What they may do somewhere. It spares them dead buttons, and is no check. */
  may: AuditAction[];
  /** The others stay out of sight. A member has pages for none of them. */
  uses: Feature[];
  /** What Keyward itself can ask for to confirm that it is them. */
  proof: 'password' | 'code' | undefined;
  /** They came from an identity provider that cannot confirm it. */
  unproven: boolean;
  hasProvider: boolean;
}

export async function describeViewer(store: Store, user: UserCaller): Promise<Viewer> {
  const { password, recoveryCodesLeft } = await getOwnSignIn(store, user);
  const may: AuditAction[] = [];
  for (const action of store.actions.keys() as Iterable<AuditAction>)
    if (action !== 'client.create' && (await maySomewhere(store, user, action))) may.push(action);
  // A grant on one client leaves no room for another.
  if ((await reachOf(store, user, 'client.create')).scopes.some(({ clientId }) => clientId === null))
    may.push('client.create');
  return {
    name: user.name,
    email: user.email,
    isAdmin: user.role === 'admin',
    isAlone: may.includes('user.view') && !(await hasOtherUsers(store, user)),
    may,
    uses: may.includes('server.view') ? await listFeaturesInUse(store, user) : [],
    proof: password ? 'password' : recoveryCodesLeft === null ? undefined : 'code',
    unproven: isUnproven(user),
    hasProvider: Boolean(store.config.oidc),
  };
}
