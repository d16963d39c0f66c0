import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { signInByPassword, visitProvider } from '@/app/_actions/sign-in';
import type { PageProps } from '@/app/_server/page-input';
import { currentUser } from '@/app/_server/session';
import { ProviderButton } from '@/components/entrance/provider-button';
import { SignInForm } from '@/components/entrance/sign-in-form';
import { Link } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';
import { Heading } from '@/components/ui/page';
import { localPath } from '@/lib/schemas/users';
import { sharedStore } from '@/lib/server/shared-store';
import { hasUsers } from '@/lib/users/claim-server';

export const metadata = { title: 'Sign in' };

export default async function SignInPage({ searchParams }: PageProps): Promise<ReactNode> {
  const { error, expired, ...query } = await searchParams;
  const next = localPath.parse(query.next);
  const store = sharedStore();
  if (!(await hasUsers(store))) redirect('/setup');
  if (!error && (await currentUser())) redirect(next);
  return (
    <>
      <Heading title="Sign in" />
      {expired && <Notice>Your session has ended. Sign in again to go on.</Notice>}
      {error && (
        <Notice tone="bad">
          {error === 'AccessDenied'
            ? 'Only an invited, verified email address gets in. Ask an admin: the audit log says which check failed.'
            : 'Single sign-on failed. Try again; the server’s log has the cause.'}
        </Notice>
      )}
      <SignInForm signIn={signInByPassword} />
      {store.config.oidc && <ProviderButton visit={visitProvider} next={next} />}
      <p className="text-muted text-center">
        Locked out? Ask an admin for a new link, or{' '}
        <Link href="/setup" className="link">
          use an admin key
        </Link>
        .
      </p>
    </>
  );
}
