'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { Choice } from '@/components/ui/fields';
import { Form } from '@/components/ui/form';
import { Card } from '@/components/ui/page';
import { useHydrated } from '@/components/ui/use-hydrated';
import { startRotationAction } from '@/lib/doors/dashboard/actions/rotation';
import { ExposureNotice } from './exposure-notice';
import { OfflineSteps, type SitePaths } from './offline-steps';

const REASONS = [
  ['routine', 'Routine', 'Nothing has happened. The data key is simply due.'],
  [
    'data_key_exposed',
    'A data key was exposed',
    'For example, a config file with encryptionKeys in plain text got out.',
  ],
  [
    'master_key_exposed',
    'The master key was exposed',
    'For example, the data directory or .enckey was copied. If in doubt, choose this.',
  ],
] as const;

export function ReasonStep({ site }: { site: SitePaths }): ReactNode {
  const startRotation = useAction(startRotationAction);
  const router = useRouter();
  const hydrated = useHydrated();
  const [reason, setReason] = useState<(typeof REASONS)[number][0]>('routine');
  return (
    <Card title="Why are you rotating?" padded>
      <fieldset aria-label="Reason" disabled={!hydrated} className="grid grid-cols-1 gap-2">
        {REASONS.map(([value, label, hint]) => (
          <Choice
            key={value}
            type="radio"
            name="reason"
            label={label}
            hint={hint}
            checked={reason === value}
            onChange={() => setReason(value)}
          />
        ))}
      </fieldset>
      {reason !== 'routine' && <ExposureNotice />}
      {reason === 'master_key_exposed' ? (
        <OfflineSteps site={site} />
      ) : (
        <Form
          submit="Start the dry run"
          action={() => startRotation({ dryRun: true, reason })}
          onDone={({ id }) => router.push(`/keyring/rotations/${id}`)}
        >
          <p className="text-muted">
            The dry run decrypts every envelope and tries the re-encryption in memory. It changes no envelope and no
            key.
          </p>
        </Form>
      )}
    </Card>
  );
}
