'use client';

import { useState, type ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton, ButtonLink } from '@/components/ui/button';
import { TextField } from '@/components/ui/fields';
import { Form } from '@/components/ui/form';
import { Notice } from '@/components/ui/notice';
import { Facts, Heading } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { answerLoginAction, describeLoginAction } from '@/lib/doors/dashboard/actions/account';
import type { LoginRequest } from '@/lib/operations/logins/answer-login';

type Found = LoginRequest & { code: string };

function AskForCode({ onFound }: { onFound: (found: Found) => void }): ReactNode {
  const describeLogin = useAction(describeLoginAction);
  return (
    <>
      <Heading title="Log in a command line">
        Type the code that <code>keyward login --browser</code> has printed. Never type one that someone sent you.
      </Heading>
      <Form
        wide
        submit="Continue"
        action={async (field) => {
          const code = field('code');
          const result = await describeLogin({ code });
          return result.ok ? { ok: true, data: { ...result.data, code } } : result;
        }}
        onDone={onFound}
      >
        <TextField name="code" label="Code" placeholder="XXXX-XXXX" className="font-mono uppercase" autoFocus />
      </Form>
    </>
  );
}

function Decide({ found, onAnswered }: { found: Found; onAnswered: (approved: boolean) => void }): ReactNode {
  const { viewer } = useDashboard();
  const answerLogin = useAction(answerLoginAction);
  const { code, machine, ip, sameAddress, createdAt } = found;
  return (
    <>
      <Heading title="Is this your login?">
        For 30 days it can read and write every secret that {viewer.email} can.
      </Heading>
      <Facts
        facts={{
          From: `${ip ?? 'An unknown address'}${sameAddress ? ', as this browser' : ''}`,
          'Calls itself': <bdi>{machine}</bdi>,
          Asked: <Time value={createdAt} />,
        }}
      />
      {found.protected && <Notice tone="warn">It also asks to read protected clients, for the next hour.</Notice>}
      {!sameAddress && (
        <Notice tone="warn">
          That is not this browser’s address. Approve only if you ran the command yourself, on another machine.
        </Notice>
      )}
      <div className="flex justify-end gap-2">
        <ActionButton action={() => answerLogin({ code, approved: false })} onDone={() => onAnswered(false)}>
          Deny
        </ActionButton>
        <ActionButton
          variant="primary"
          action={() => answerLogin({ code, approved: true })}
          onDone={() => onAnswered(true)}
        >
          Approve
        </ActionButton>
      </div>
    </>
  );
}

export function ApproveLogin(): ReactNode {
  const [found, setFound] = useState<Found>();
  const [approved, setApproved] = useState<boolean>();
  if (!found) return <AskForCode onFound={setFound} />;
  if (approved === undefined) return <Decide found={found} onAnswered={setApproved} />;
  return (
    <>
      <div role="status">
        <Heading title={approved ? 'You are logged in' : 'The login is denied'}>
          {approved ? 'Go back to the terminal. You can end its key on your account page.' : 'It got no key.'}
        </Heading>
      </div>
      <ButtonLink href="/account">Your account</ButtonLink>
    </>
  );
}
