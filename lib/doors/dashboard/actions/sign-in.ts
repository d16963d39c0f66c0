'use server';

import { KeywardError } from '@/lib/base/errors';
import type { Result } from '@/lib/base/result';
import { SECOND } from '@/lib/base/time';
import { handIn, openRequest } from '@/lib/operations/requests/hand-in';
import { describeInvitation } from '@/lib/operations/users/invite-user';
import { SESSION_AGE } from '@/lib/operations/users/sessions';
import { parse } from '@/lib/pure/schemas/common';
import { handingIn, requestLink } from '@/lib/pure/schemas/requests';
import { acceptance, claim, credentials, providerVisit } from '@/lib/pure/schemas/users';
import { attempt } from '../action';
import { signIn, SignInRefused } from '../auth';
import { currentVisitor } from '../request';
import { sharedStore } from '../shared-store';

// The only actions that a visitor may call. Each needs a credential of its own, or leads to where one is asked for.

async function signInBy(provider: string, fields: object): Promise<void> {
  try {
    await signIn(provider, { ...fields, redirect: false, redirectTo: '/' });
  } catch (error) {
    throw error instanceof SignInRefused ? error.refusal : error;
  }
}

export async function signInByPassword(input: unknown): Promise<Result<void>> {
  return attempt(async () => signInBy('password', parse(credentials, input)));
}

export async function signInByAdminKey(input: unknown): Promise<Result<void>> {
  return attempt(async () => signInBy('setup', parse(claim, input)));
}

export async function signInByInvitation(input: unknown): Promise<Result<void>> {
  return attempt(async () => signInBy('invitation', parse(acceptance, input)));
}

export async function openInvitation(input: unknown): Promise<Result<{ name: string; email: string }>> {
  return attempt(async () =>
    describeInvitation(sharedStore(), await currentVisitor(), parse(acceptance.pick({ token: true }), input)),
  );
}

export async function openRequestLink(input: unknown): Promise<Result<{ names: string[]; note: string }>> {
  return attempt(async () => openRequest(sharedStore(), await currentVisitor(), parse(requestLink, input)));
}

export async function handInValues(input: unknown): Promise<Result<void>> {
  return attempt(async () => handIn(sharedStore(), await currentVisitor(), parse(handingIn, input)));
}

/** Returns the address at the identity provider. `max_age` obliges it to say when the user last proved who they are. */
export async function visitProvider(input: unknown): Promise<Result<string>> {
  return attempt(async () => {
    const { next, again } = parse(providerVisit, input);
    if (!sharedStore().config.oidc) throw new KeywardError('not_found', 'Single sign-on is not configured.');
    const parameters: Record<string, string> = again
      ? { prompt: 'login', max_age: '0' }
      : { max_age: String(SESSION_AGE / SECOND) };
    return (await signIn('oidc', { redirect: false, redirectTo: next }, parameters)) as string;
  });
}
