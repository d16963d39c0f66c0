import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { KeptEdits } from '@/components/changes/draft';
import { ProviderButton } from '@/components/entrance/provider-button';
import { SignInForm } from '@/components/entrance/sign-in-form';
import { Link } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';
import { Heading } from '@/components/ui/page';
import type { PageProps } from '@/lib/doors/dashboard/page-input';
import { currentUser } from '@/lib/doors/dashboard/session';
import { sharedStore } from '@/lib/doors/dashboard/shared-store';
import { hasUsers } from '@/lib/operations/users/claim-server';
import { localPath } from '@/lib/pure/schemas/users';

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
      <KeptEdits />
      {error && (
        <Notice tone="bad">
          {error === 'AccessDenied'
            ? 'Only an invited, verified email address gets in. Ask an admin: the audit log says which check failed.'
            : 'Single sign-on failed. Try again; the server’s log has the cause.'}
        </Notice>
      )}
      <SignInForm />
      {store.config.oidc && <ProviderButton next={next} />}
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
