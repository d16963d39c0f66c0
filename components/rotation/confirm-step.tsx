'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { Choice } from '@/components/ui/fields';
import { Form } from '@/components/ui/form';
import { Card } from '@/components/ui/page';
import { plural } from '@/lib/base/text';
import { startRotationAction } from '@/lib/doors/dashboard/actions/rotation';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';
import { ExposureNotice } from './exposure-notice';

export function ConfirmStep({ rotation }: { rotation: RotationRecord }): ReactNode {
  const startRotation = useAction(startRotationAction);
  const router = useRouter();
  const { fromVersion, toVersion, unreadableCount } = rotation;
  const reason = rotation.reason === 'data_key_exposed' ? rotation.reason : 'routine';
  const follow = ({ id }: RotationRecord): void => router.push(`/keyring/rotations/${id}`);
  const again = (
    <ActionButton action={() => startRotation({ dryRun: true, reason })} onDone={follow}>
      Repeat the dry run
    </ActionButton>
  );
  return (
    <AdminOnly>
      <Card title="Confirm" padded>
        <Form
          submit={`Rotate to v${toVersion}`}
          beside={again}
          action={(field) => startRotation({ reason, skipUnreadable: Boolean(field('skip')) })}
          onDone={follow}
        >
          <p>
            Keyward stores a new data key, v{toVersion}, re-encrypts every envelope under it and reads each one back.
            Programs keep working throughout. You can pause, or roll back for as long as you keep v{fromVersion}.
          </p>
          {reason !== 'routine' && <ExposureNotice />}
          {unreadableCount > 0 && (
            <Choice
              name="skip"
              label={`Skip the ${plural(unreadableCount, 'unreadable value')}`}
              hint="A skipped value stays as it is, and its data key cannot be destroyed while it does."
            />
          )}
        </Form>
      </Card>
    </AdminOnly>
  );
}
