import 'server-only';
import { headers } from 'next/headers';
import { redirect } from 'next/navigation';
import { cache } from 'react';
import { hasUsers } from '@/lib/operations/users/claim-server';
import { findSignedInUser } from '@/lib/operations/users/sessions';
import type { UserCaller } from '@/lib/store/caller';
import type { Store } from '@/lib/store/store';
import { sessionToken } from './auth';
import { currentVisitor } from './request';
import { PAGE_HEADER, sharedStore } from './shared-store';

export const currentUser = cache(async (): Promise<UserCaller | undefined> => {
  const token = await sessionToken();
  return token ? findSignedInUser(sharedStore(), token, (await currentVisitor()).ip) : undefined;
});

/** The first line of every page, and the only way in which a page gets the store. A layout alone is no check. */
export async function requireUser(): Promise<{ store: Store; user: UserCaller }> {
  const user = await currentUser();
  const store = sharedStore();
  if (user) return { store, user };
  if (!(await hasUsers(store))) redirect('/setup');
  const query = new URLSearchParams();
  const page = (await headers()).get(PAGE_HEADER) ?? '/';
  if (page !== '/') query.set('next', page);
  if ((await sessionToken()) !== undefined) query.set('expired', '1');
  redirect(query.size > 0 ? `/sign-in?${query}` : '/sign-in');
}
