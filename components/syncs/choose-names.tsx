'use client';

import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { useBasis } from '@/components/ui/basis';
import { Button } from '@/components/ui/button';
import { Modal } from '@/components/ui/dialog';
import { Form } from '@/components/ui/form';
import type { Result } from '@/lib/base/result';
import { pushSyncAction, updateSyncAction } from '@/lib/doors/dashboard/actions/syncs';
import type { PushReport, SyncRecord } from '@/lib/pure/schemas/syncs';
import { DryRunResult } from './push-report';
import { NamesField, readNames } from './sync-fields';

/** On a sync that is on, other patterns add and delete at once. So they are saved only after their dry run. */
export function ChooseNames({ sync, onClose }: { sync: SyncRecord; onClose: () => void }): ReactNode {
  const push = useAction(pushSyncAction);
  const update = useAction(updateSyncAction);
  const { shown, send } = useBasis(sync, { names: 'Names' });
  const [report, setReport] = useState<PushReport>();
  const { client, name, state } = sync;
  const saves = state === 'new' || report !== undefined;
  return (
    <Modal title="Which secrets are sent?" description="A copy that no longer matches is deleted." onClose={onClose}>
      <Form<PushReport | SyncRecord>
        submit={saves ? 'Save' : 'Dry run'}
        beside={<Button onClick={onClose}>Cancel</Button>}
        action={(field): Promise<Result<PushReport | SyncRecord>> => {
          const change = { client, name, names: readNames(field) };
          return saves ? send((basedOn) => update({ ...change, basedOn })) : push({ ...change, dryRun: true });
        }}
        onDone={(done) => ('ok' in done ? setReport(done) : onClose())}
      >
        <NamesField names={shown.names} onInput={() => setReport(undefined)} />
        {report && <DryRunResult report={report} />}
      </Form>
    </Modal>
  );
}
