import 'server-only';
import NextAuth, { CredentialsSignin, type NextAuthConfig } from 'next-auth';
import { decode } from 'next-auth/jwt';
import type { Provider } from 'next-auth/providers';
import Credentials from 'next-auth/providers/credentials';
import { cookies } from 'next/headers';
import type { z } from 'zod';
import { isKeywardError } from '@/lib/base/errors';
import { SECOND } from '@/lib/base/time';
import { claimServer } from '@/lib/operations/users/claim-server';
import { acceptInvitation } from '@/lib/operations/users/invite-user';
import type { Claims } from '@/lib/operations/users/provider-claims';
import { SESSION_AGE, type SignedIn } from '@/lib/operations/users/sessions';
import { signInWithPassword } from '@/lib/operations/users/sign-in';
import { signInWithProvider } from '@/lib/operations/users/sign-in-with-provider';
import { parse } from '@/lib/pure/schemas/common';
import { acceptance, claim, credentials } from '@/lib/pure/schemas/users';
import type { Config } from '@/lib/store/config/config';
import { describeCause } from '@/lib/store/db/errors';
import type { Visitor } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { currentOrigin, currentVisitor } from './request';
import { sharedStore } from './shared-store';

/** Carries an operation's error through next-auth, which wraps every other kind. */
export class SignInRefused extends CredentialsSignin {
  constructor(readonly refusal: unknown) {
    super();
  }
}

async function sessionCookie(): Promise<{ name: string; secure: boolean; secret: string }> {
  const secure = (await currentOrigin()).startsWith('https:');
  return {
    name: `${secure ? '__Host-' : ''}keyward.session`,
    secure,
    secret: sharedStore().keyring.sessionKey.toString('hex'),
  };
}

function singleSignOn({ issuer, clientId, clientSecret }: NonNullable<Config['oidc']>): Provider {
  return {
    issuer,
    clientId,
    clientSecret,
    id: 'oidc',
    name: 'Single sign-on',
    type: 'oidc',
    checks: ['pkce', 'state', 'nonce'],
    // Asks the UserInfo endpoint too, where many providers keep the address.
    idToken: false,
    client: clientSecret ? {} : { token_endpoint_auth_method: 'none' },
  };
}

/** next-auth has checked the token by now. */
function claimsOf(idToken: string | undefined): Claims {
  return JSON.parse(Buffer.from(idToken?.split('.')[1] ?? '', 'base64url').toString()) as Claims;
}

/** Made for each request: the secret and the provider belong to the installation, not to the build. */
async function configure(): Promise<NextAuthConfig> {
  const store = sharedStore();
  const [{ name, secure, secret }, visitor] = await Promise.all([sessionCookie(), currentVisitor()]);
  let signedIn: SignedIn | undefined;

  function byForm<Schema extends z.ZodType>(
    id: string,
    schema: Schema,
    operation: (store: Store, visitor: Visitor, input: z.output<Schema>) => Promise<SignedIn>,
  ): Provider {
    return Credentials({
      id,
      async authorize(fields) {
        try {
          signedIn = await operation(store, visitor, parse(schema, fields));
          return { id: signedIn.caller.id };
        } catch (error) {
          throw new SignInRefused(error);
        }
      },
    });
  }

  return {
    secret,
    trustHost: true,
    basePath: '/api/auth',
    useSecureCookies: secure,
    cookies: { sessionToken: { name } },
    session: { strategy: 'jwt', maxAge: SESSION_AGE / SECOND },
    pages: { signIn: '/sign-in', error: '/sign-in' },
    providers: [
      byForm('password', credentials, signInWithPassword),
      byForm('setup', claim, claimServer),
      byForm('invitation', acceptance, acceptInvitation),
      ...(store.config.oidc ? [singleSignOn(store.config.oidc)] : []),
    ],
    callbacks: {
      async signIn({ account, profile }) {
        try {
          if (account?.type === 'oidc')
            signedIn = await signInWithProvider(store, visitor, {
              idToken: claimsOf(account.id_token),
              userInfo: profile,
            });
        } catch (error) {
          if (!isKeywardError(error, 'forbidden') && !isKeywardError(error, 'forged')) throw error;
        }
        return signedIn !== undefined;
      },
      jwt: ({ token }) => (signedIn ? { session: signedIn.token } : token),
    },
    // next-auth's own logger prints whole errors, and with them what a provider answered.
    logger: {
      error(error) {
        const { type, cause } = error as { type?: string; cause?: { err?: unknown } };
        if (type === 'CredentialsSignin' || type === 'AccessDenied') return;
        store.log.warn({ type, cause: describeCause(cause?.err ?? error) }, 'A sign-in failed.');
      },
    },
  };
}

export const { handlers, signIn, signOut } = NextAuth(configure);

/** Undefined without a cookie. A cookie that does not open gives a token that matches no session. */
export async function sessionToken(): Promise<string | undefined> {
  const { name, secret } = await sessionCookie();
  const cookie = (await cookies()).get(name)?.value;
  if (!cookie) return undefined;
  const payload = await decode({ token: cookie, secret, salt: name }).catch(() => null);
  return typeof payload?.session === 'string' ? payload.session : '';
}
