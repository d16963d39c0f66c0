'use client';

import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { Live } from '@/components/ui/live';
import { Card } from '@/components/ui/page';
import { pauseRotationAction, resumeRotationAction } from '@/lib/doors/dashboard/actions/rotation';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';
import { RollBack } from './roll-back';

function Meter({ label, done, total }: { label: string; done: number; total: number }): ReactNode {
  return (
    <div className="grid gap-1.5">
      <p className="flex justify-between">
        <span className="font-medium">{label}</span>
        <span className="text-muted tabular-nums">
          {Math.min(done, total).toLocaleString('en-US')} of {total.toLocaleString('en-US')}
        </span>
      </p>
      <progress aria-label={label} value={done} max={Math.max(total, 1)} />
    </div>
  );
}

function titleOf({ state, dryRun, rollingBack, fromVersion }: RotationRecord): string {
  if (state === 'paused') return 'Paused';
  if (rollingBack) return `Rolling back to v${fromVersion}`;
  if (dryRun) return 'Trying every envelope';
  return state === 'verifying' ? 'Reading everything back' : 'Re-encrypting';
}

export function Progress({ rotation }: { rotation: RotationRecord }): ReactNode {
  const pauseRotation = useAction(pauseRotationAction);
  const resumeRotation = useAction(resumeRotationAction);
  const { id, dryRun, rollingBack, total } = rotation;
  const paused = rotation.state === 'paused';
  const actions = (
    <AdminOnly>
      {!dryRun && !rollingBack && <RollBack rotation={rotation} />}
      <ActionButton
        variant={paused ? 'primary' : 'plain'}
        action={() => (paused ? resumeRotation : pauseRotation)({ id })}
      >
        {paused ? 'Resume' : 'Pause'}
      </ActionButton>
    </AdminOnly>
  );
  return (
    <Card
      title={titleOf(rotation)}
      description="Reads and writes go on meanwhile. The server does the work, so you can close this page."
      actions={actions}
      padded
    >
      <Live every={paused ? 3000 : 400} />
      <Meter label={dryRun ? 'Tried' : 'Re-encrypted'} done={rotation.processed} total={total} />
      {!dryRun && <Meter label="Verified" done={rotation.verified} total={total} />}
    </Card>
  );
}
