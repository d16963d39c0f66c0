import 'server-only';
import { headers } from 'next/headers';
import { notFound, redirect } from 'next/navigation';
import { cache } from 'react';
import { isClaimed } from '@/lib/operations/users/claim-server';
import { findSignedInUser } from '@/lib/operations/users/sessions';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { UserCaller } from '@/lib/store/rights/caller';
import { maySomewhere } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import { sessionToken } from './auth';
import { currentVisitor } from './request';
import { PAGE_HEADER, sharedStore } from './shared-store';

interface Visit {
  store: Store;
  user: UserCaller;
}

export const currentUser = cache(async (): Promise<UserCaller | undefined> => {
  const token = await sessionToken();
  return token ? findSignedInUser(sharedStore(), token, (await currentVisitor()).ip) : undefined;
});

/** For the one page that a user sees before they have the second factor that this server requires. */
export async function requireSession(): Promise<Visit> {
  const user = await currentUser();
  const store = sharedStore();
  if (user) return { store, user };
  if (!(await isClaimed(store))) redirect('/setup');
  const query = new URLSearchParams();
  const page = (await headers()).get(PAGE_HEADER) ?? '/';
  if (page !== '/') query.set('next', page);
  if ((await sessionToken()) !== undefined) query.set('expired', '1');
  redirect(query.size > 0 ? `/sign-in?${query}` : '/sign-in');
}

/**
 * The first line of every other page, and the only way in which one gets the store. A layout alone is no check. To a user
 * who may nowhere do what a page is about, there is no such page.
 */
export async function requireUser(action?: AuditAction): Promise<Visit> {
  const { store, user } = await requireSession();
  if (user.mustEnrol) redirect('/enrol');
  if (action && !(await maySomewhere(store, user, action))) {
    await store.refusals.note(user, { action }, 'forbidden');
    notFound();
  }
  return { store, user };
}
