import type { ReactNode } from 'react';
import { ConfirmStep } from '@/components/rotation/confirm-step';
import { DestroyStep } from '@/components/rotation/destroy-step';
import { DryRunReport } from '@/components/rotation/dry-run-report';
import { Outcome } from '@/components/rotation/outcome';
import { Progress } from '@/components/rotation/progress';
import { stepOf, Steps } from '@/components/rotation/steps';
import { UnreadableValues } from '@/components/rotation/unreadable-values';
import { PageHeader } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { orNotFound, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getKeyring } from '@/lib/operations/rotation/get-keyring';
import { getRotation } from '@/lib/operations/rotation/list-rotations';
import { byId } from '@/lib/pure/schemas/common';

export const metadata = { title: 'Rotation' };

export default async function RotationPage({ params }: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('keyring.view');
  const rotation = await orNotFound(byId, await params, (ref) => getRotation(store, user, ref));
  const { dryRun, state, rollingBack, cancelled, fromVersion, toVersion } = rotation;
  // Counting envelopes is left until the end, because this page is drawn again and again while the work goes on.
  const keyring = rotation.finishedAt ? await getKeyring(store, user) : undefined;
  const oldKey = keyring?.versions.find(({ version }) => version === fromVersion);
  const canRollBack = keyring?.current === toVersion && oldKey?.state === 'retired' && !rollingBack && !dryRun;
  return (
    <>
      <PageHeader
        title={
          dryRun
            ? 'Dry run'
            : rollingBack
              ? `Rollback from v${toVersion} to v${fromVersion}`
              : `Rotation from v${fromVersion} to v${toVersion}`
        }
        parent={['Keyring', '/keyring']}
      >
        {rollingBack ? 'The rotation was started' : 'Started'} by {rotation.startedBy}{' '}
        <Time value={rotation.createdAt} />
      </PageHeader>
      {!rollingBack && !cancelled && <Steps current={stepOf(rotation)} />}
      {!keyring && <Progress rotation={rotation} />}
      {keyring &&
        (dryRun && state === 'done' ? (
          <DryRunReport rotation={rotation} />
        ) : (
          <Outcome rotation={rotation} canRollBack={canRollBack} />
        ))}
      {keyring && !cancelled && rotation.unreadableCount > 0 && <UnreadableValues rotation={rotation} />}
      {dryRun && state === 'done' && keyring?.current === fromVersion && <ConfirmStep rotation={rotation} />}
      {!dryRun && state === 'done' && oldKey && oldKey.state !== 'current' && <DestroyStep dataKey={oldKey} />}
    </>
  );
}
