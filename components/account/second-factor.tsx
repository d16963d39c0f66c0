'use client';

import { useState, type ReactNode } from 'react';
import { encode } from 'uqr';
import { useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { CodeBlock } from '@/components/ui/copy';
import { FormDialog, FormModal } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { Card } from '@/components/ui/page';
import { plural } from '@/lib/base/text';
import {
  beginSecondFactorAction,
  confirmSecondFactorAction,
  removeSecondFactorAction,
} from '@/lib/doors/dashboard/actions/account';

function QrCode({ text }: { text: string }): ReactNode {
  const { data, size } = encode(text, { border: 4 });
  const squares = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')));
  return (
    <svg
      role="img"
      aria-label="QR code"
      viewBox={`0 0 ${size} ${size}`}
      shapeRendering="crispEdges"
      className="mx-auto size-48 rounded-lg bg-white"
    >
      <path d={squares.join('')} className="fill-black" />
    </svg>
  );
}

const WORDS = {
  password: {
    gain: 'A code from an authenticator app keeps a stolen password from being enough.',
    loss: 'Your password alone will sign you in',
  },
  provider: {
    gain: 'A code from an authenticator app confirms that it is you when your identity provider cannot.',
    loss: 'Only your identity provider will confirm that it is you',
  },
};

export function SecondFactor({
  recoveryCodesLeft,
  hasPassword,
  required,
}: {
  recoveryCodesLeft: number | null;
  hasPassword: boolean;
  /** By the server, of everyone who has a password. */
  required: boolean;
}): ReactNode {
  const { gain, loss } = WORDS[hasPassword ? 'password' : 'provider'];
  const { showOnce } = useDashboard();
  const beginSecondFactor = useAction(beginSecondFactorAction);
  const confirmSecondFactor = useAction(confirmSecondFactorAction);
  const removeSecondFactor = useAction(removeSecondFactorAction);
  const [enrolment, setEnrolment] = useState<{ seed: string; uri: string }>();
  const isOn = recoveryCodesLeft !== null;
  const action = isOn ? (
    <FormDialog
      button={{ label: 'Turn off', variant: 'risky' }}
      title="Turn off the second factor?"
      description={`${required && hasPassword ? 'This server requires one, so you will set up a new one next' : loss}, and your recovery codes stop working.`}
      submit="Turn off"
      variant="danger"
      action={() => removeSecondFactor(undefined)}
    />
  ) : (
    <ActionButton action={() => beginSecondFactor(undefined)} onDone={setEnrolment}>
      Turn on
    </ActionButton>
  );
  return (
    <>
      <Card
        title="Second factor"
        description={isOn ? `On, with ${plural(recoveryCodesLeft, 'recovery code')} left.` : `Off. ${gain}`}
        actions={action}
      />
      {enrolment && (
        <FormModal
          title="Turn on the second factor"
          description="Scan this with an authenticator app, or enter the seed by hand."
          submit="Turn on"
          onClose={() => setEnrolment(undefined)}
          action={(field) => confirmSecondFactor({ code: field('code') })}
          onDone={(codes) =>
            showOnce({
              title: 'Copy your recovery codes',
              description: 'Each works once in place of the app. They are shown this once.',
              label: 'recovery codes',
              text: codes.join('\n'),
            })
          }
        >
          <QrCode text={enrolment.uri} />
          <CodeBlock label="seed" text={enrolment.seed} />
          <TextField name="code" label="Code from the app" inputMode="numeric" autoComplete="one-time-code" />
        </FormModal>
      )}
    </>
  );
}
