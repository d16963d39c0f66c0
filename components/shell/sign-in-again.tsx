import type { ReactNode } from 'react';
import { SignInForm } from '@/components/entrance/sign-in-form';
import { Button, ButtonLink } from '@/components/ui/button';
import { Modal } from '@/components/ui/dialog';
import { Link } from '@/components/ui/link';
import { useDashboard } from './dashboard-context';

/** Over the page, which keeps whatever was typed on it. */
export function SignInAgain({ answer }: { answer: (signedIn: boolean) => void }): ReactNode {
  const { viewer } = useDashboard();
  return (
    <Modal
      title="Your session has ended"
      description={`Sign in again as ${viewer.email} to go on. What you entered on this page is kept.`}
      onClose={() => answer(false)}
    >
      {viewer.proof === 'password' && <SignInForm email={viewer.email} onSignedIn={() => answer(true)} />}
      {viewer.hasProvider && (
        <>
          {/* Starting it from here would set a cookie, on which Next draws this page again, and leaves it. */}
          <ButtonLink href="/sign-in" target="_blank">
            Use single sign-on, in another tab
          </ButtonLink>
          <Button onClick={() => answer(true)}>I have signed in, in the other tab</Button>
        </>
      )}
      <Link href="/sign-in" className="link justify-self-center">
        Sign in as someone else
      </Link>
    </Modal>
  );
}
