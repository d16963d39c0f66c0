'use client';

import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton, Button } from '@/components/ui/button';
import { Ticks } from '@/components/ui/fields';
import { Form } from '@/components/ui/form';
import { Live } from '@/components/ui/live';
import { Notice } from '@/components/ui/notice';
import { Card } from '@/components/ui/page';
import { settle } from '@/components/ui/result';
import { Time } from '@/components/ui/time';
import { toast } from '@/components/ui/toast';
import { plural } from '@/lib/base/text';
import { pushSyncAction } from '@/lib/doors/dashboard/actions/syncs';
import type { PlatformForm } from '@/lib/pure/platforms/platforms';
import type { PushReport, SyncDetails } from '@/lib/pure/schemas/syncs';
import { DryRunResult, hasPlan, stepCount } from './push-report';
import { SyncCopies } from './sync-copies';
import { SyncSteps } from './sync-steps';

interface Props {
  sync: SyncDetails;
  platform: PlatformForm;
}

function Confirm({ sync, platform, report, onClose }: Props & { report: PushReport; onClose: () => void }): ReactNode {
  const push = useAction(pushSyncAction);
  const { client, name, state, where, names } = sync;
  return (
    <Form
      submit={state === 'new' ? 'Push and turn on' : 'Push now'}
      beside={<Button onClick={onClose}>Cancel</Button>}
      action={(field) =>
        push({
          client,
          name,
          basedOn: { where, names },
          overwrite: report.conflicts.filter((one) => field(`take ${one}`)),
        })
      }
      onDone={(done) => {
        onClose();
        if (done.ok) toast(`${platform.name} has accepted ${plural(stepCount(done), 'change')}.`);
      }}
    >
      {report.conflicts.length > 0 && (
        <>
          <Ticks legend="Take over" options={report.conflicts.map((one) => ({ name: `take ${one}`, label: one }))} />
          <p className="text-muted">
            A name that you tick gets Keyward’s value, and what {platform.name} has there now is lost. The others are
            left alone, and a replacement of their secrets waits for them.
          </p>
        </>
      )}
      <p>
        {state === 'new' && 'From then on, every change follows by itself. '}
        {platform.effect}
      </p>
    </Form>
  );
}

function Notices({ sync, platform }: Props): ReactNode {
  const { state, problem, nextAttemptAt, awaitsDeployment, hasDeployHook } = sync;
  return (
    <>
      {state === 'failing' && (
        <Notice tone="bad">
          {problem}{' '}
          {nextAttemptAt && (
            <span className="text-muted">
              Next attempt: <Time value={nextAttemptAt} />.
            </span>
          )}
        </Notice>
      )}
      {awaitsDeployment && (
        <Notice tone="warn">
          {platform.name} has the new values, but what runs there keeps the old ones until the next deployment.{' '}
          {hasDeployHook ? 'Keyward calls the deploy hook, and watches for it.' : 'Deploy it, or add a deploy hook.'}
        </Notice>
      )}
    </>
  );
}

/** With `tryAtOnce`, it starts with the dry run. */
export function SyncWizard({ sync, platform, tryAtOnce }: Props & { tryAtOnce: boolean }): ReactNode {
  const push = useAction(pushSyncAction);
  const { client, name, state } = sync;
  // A dry run says nothing of a sync that has been edited since.
  const basis = JSON.stringify([sync.where, sync.names]);
  const [tried, setTried] = useState<{ report: PushReport; basis: string }>();
  const report = tried?.basis === basis ? tried.report : undefined;
  const dryRun = (): ReturnType<typeof push> => push({ client, name, dryRun: true });
  const show = (result: PushReport): void => setTried({ report: result, basis });
  const begin = useEffectEvent(() => {
    if (tryAtOnce && state === 'new')
      void settle(dryRun).then((result) => (result.ok ? show(result.data) : toast(result.message, 'bad')));
  });
  useEffect(() => begin(), []);
  const dryRunButton = (label: string, variant?: 'primary'): ReactNode => (
    <AdminOnly>
      <ActionButton variant={variant} action={dryRun} onDone={show}>
        {label}
      </ActionButton>
    </AdminOnly>
  );
  return (
    <>
      {state === 'new' ? <SyncSteps current={report && hasPlan(report) ? 'Push' : 'Dry run'} /> : <Live every={2000} />}
      <Notices {...{ sync, platform }} />
      {report && (
        <Card
          title="Result of the dry run"
          description="Nothing was sent."
          actions={dryRunButton('Repeat the dry run')}
          padded
        >
          <DryRunResult report={report} />
          {hasPlan(report) && <Confirm {...{ sync, platform, report }} onClose={() => setTried(undefined)} />}
        </Card>
      )}
      {state === 'new' && !report && (
        <Card
          title="Try it first"
          description={`The dry run lists the names on ${platform.name}, and shows what a push would do.`}
          actions={dryRunButton('Start the dry run', 'primary')}
        />
      )}
      {(state !== 'new' || sync.copies.length > 0) && (
        <SyncCopies sync={sync} actions={state !== 'new' && !report && dryRunButton('Dry run')} />
      )}
    </>
  );
}
