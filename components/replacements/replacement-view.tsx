'use client';

import { ExternalLink } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { MovingList } from '@/components/holders/moving-list';
import { OverrideField } from '@/components/proposals/approval';
import { AdminOnly, IfMay } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { buttonClass } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { Choice } from '@/components/ui/fields';
import { Form } from '@/components/ui/form';
import { Live } from '@/components/ui/live';
import { Notice } from '@/components/ui/notice';
import { Card } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { plural } from '@/lib/base/text';
import { finishReplacementAction, rollBackReplacementAction } from '@/lib/doors/dashboard/actions/replacements';
import type { ReplacementRecord } from '@/lib/pure/schemas/replacements';
import { PlaceList } from './place-list';
import { ReplacementSteps } from './replacement-steps';

type Props = { id: string; record: ReplacementRecord };

/** Green means that the probe has seen it. */
function Ending({ record: { state, confirmed, probe, endedAt, endedBy } }: Props): ReactNode {
  const [who, when] = [<bdi key="who">{endedBy}</bdi>, <Time key="when" value={endedAt} />];
  if (state === 'rolled_back')
    return (
      <Notice>
        {who} put the old value back {when}. Revoke the new one if you no longer need it.
      </Notice>
    );
  if (confirmed === 'probe')
    return (
      <Notice tone="good">
        The old value is dead: {probe} refused it {when}.
      </Notice>
    );
  return (
    <Notice>
      {who} said {when} that the old value is revoked. Keyward has not checked that.
    </Notice>
  );
}

function adviceFor({ state, leaked }: ReplacementRecord): string {
  if (state === 'ready') return 'Nothing that Keyward knows of has it any more.';
  return leaked
    ? 'It has leaked, so every minute counts. But whatever still has it fails once it is revoked.'
    : 'Wait until all have moved. Whatever still has it fails once it is revoked.';
}

function Revoke({ id, record }: Props): ReactNode {
  const finish = useAction(finishReplacementAction);
  const [refused, setRefused] = useState<string>();
  const { state, leaked, probe, provider, revokeUrl } = record;
  const isTime = state === 'ready' || leaked;
  const link = revokeUrl && (
    <a className={buttonClass()} href={revokeUrl} target="_blank" rel="noreferrer">
      Open {provider} <ExternalLink />
    </a>
  );
  return (
    <Card
      title={isTime ? 'Revoke the old one now' : 'Then revoke the old one'}
      description={adviceFor(record)}
      actions={link}
      padded
    >
      <p>
        Revoke it {provider ? `at ${provider}` : 'where it was issued'}.{' '}
        {probe ? `Keyward then asks ${probe} whether it is dead.` : 'With no probe, Keyward records your word for it.'}
      </p>
      <IfMay action="replacement.finish">
        <Form
          submit="I have revoked it"
          variant={isTime ? 'primary' : 'plain'}
          action={async (field) => {
            const result = await finish({
              id,
              force: Boolean(field('force')),
              withoutProbe: Boolean(field('withoutProbe')),
            });
            setRefused(result.ok ? undefined : result.code);
            return result;
          }}
        >
          {(state === 'moving' || refused === 'unavailable') && (
            <Choice
              name="force"
              label={state === 'moving' ? 'Finish although something still has it' : 'Take my word for it'}
            />
          )}
          {refused === 'still_valid' && (
            <AdminOnly>
              <Choice name="withoutProbe" label="The probe accepts anything, so take my word for it" />
            </AdminOnly>
          )}
        </Form>
      </IfMay>
    </Card>
  );
}

export function RollBackReplacement({ id, record: { leaked, places } }: Props): ReactNode {
  const rollBack = useAction(rollBackReplacementAction);
  const [refused, setRefused] = useState(false);
  return (
    <IfMay action="replacement.rollback">
      <FormDialog
        button={{ label: 'Roll back', variant: leaked ? 'risky' : undefined }}
        title="Put the old value back?"
        description={`${plural(places.length, 'place')} will have it again, and programs that watch restart. Do not do this once you have revoked it.`}
        submit="Roll back"
        action={async (field) => {
          const result = await rollBack({
            id,
            force: Boolean(field('force')),
            override: field('override') || undefined,
          });
          setRefused(refused || (!result.ok && result.code === 'approval_required'));
          return result;
        }}
      >
        {leaked && <Choice name="force" label="Use it again although it has leaked" />}
        {refused && (
          <AdminOnly>
            <OverrideField />
          </AdminOnly>
        )}
      </FormDialog>
    </IfMay>
  );
}

export function ReplacementView({ id, record }: Props): ReactNode {
  const { state, waitingFor, holders, instances, endedAt } = record;
  if (endedAt)
    return (
      <>
        {state === 'done' && <ReplacementSteps />}
        <Ending {...{ id, record }} />
        <PlaceList record={record} />
      </>
    );
  return (
    <>
      <Live every={2000} />
      <ReplacementSteps current={state === 'ready' ? 'Revoke the old one' : 'Holders move'} />
      <Card
        title="Holders"
        description={
          waitingFor > 0
            ? `Waiting for ${plural(waitingFor, 'holder')} to move to the new value.`
            : 'No key, trust or running program is waited for.'
        }
      >
        {holders.length + instances.length > 0 && <MovingList moving={record} />}
      </Card>
      <Revoke {...{ id, record }} />
      <PlaceList record={record} />
    </>
  );
}
