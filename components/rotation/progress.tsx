'use client';

import { useState, type ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { Live } from '@/components/ui/live';
import { Card } from '@/components/ui/page';
import {
  pauseRotationAction,
  resumeRotationAction,
  rollBackRotationAction,
} from '@/lib/doors/dashboard/actions/rotation';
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
  if (state === 'paused') return rollingBack ? `The rollback to v${fromVersion} is paused` : 'Paused';
  if (rollingBack) return `Rolling back to v${fromVersion}`;
  if (dryRun) return 'Trying every envelope';
  return state === 'verifying' ? 'Reading everything back' : 'Re-encrypting';
}

/** The card's title and description. It says that work goes on only while that is known. */
function headingOf(rotation: RotationRecord, answered: boolean): [string, string] {
  if (!answered)
    return [
      'Progress is unknown',
      'The server or its database is not answering. These are the last figures that it gave. The work goes on from where it stood once a server is back.',
    ];
  if (rotation.stalled)
    return [
      'Waiting for a server',
      'The server that was doing this has stopped answering. Another takes it over within 15 seconds.',
    ];
  return [
    titleOf(rotation),
    rotation.state === 'paused'
      ? 'Nothing moves until an admin resumes it. Everything stays readable.'
      : 'Reads and writes go on meanwhile. The server does the work, so you can close this page.',
  ];
}

export function Progress({ rotation }: { rotation: RotationRecord }): ReactNode {
  const pauseRotation = useAction(pauseRotationAction);
  const resumeRotation = useAction(resumeRotationAction);
  const cancel = useAction(rollBackRotationAction);
  const [answered, setAnswered] = useState(true);
  const [title, description] = headingOf(rotation, answered);
  const { id, dryRun, rollingBack, fromVersion, total } = rotation;
  const paused = rotation.state === 'paused';
  const actions = (
    <AdminOnly>
      {dryRun && <ActionButton action={() => cancel({ id })}>Cancel the dry run</ActionButton>}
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
    <Card {...{ title, description, actions }} padded>
      <Live every={paused ? 3000 : 400} onAsked={setAnswered} />
      <Meter
        label={dryRun ? 'Tried' : rollingBack ? `Returned to v${fromVersion}` : 'Re-encrypted'}
        done={rotation.processed}
        total={total}
      />
      {!dryRun && <Meter label="Verified" done={rotation.verified} total={total} />}
    </Card>
  );
}
