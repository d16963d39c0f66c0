'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { MovingList } from '@/components/holders/moving-list';
import { useApproval } from '@/components/proposals/approval';
import { ValueField } from '@/components/secrets/value-field';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { Button } from '@/components/ui/button';
import { Choice, Ticks } from '@/components/ui/fields';
import { Form, type Fields } from '@/components/ui/form';
import { Notice } from '@/components/ui/notice';
import { Card } from '@/components/ui/page';
import { refusal } from '@/components/ui/result';
import { replacementLink } from '@/lib/base/links';
import { plural, withoutStrayEdges } from '@/lib/base/text';
import { startReplacementAction } from '@/lib/doors/dashboard/actions/replacements';
import type { ApprovalNeeds } from '@/lib/operations/protection/approval-needs';
import type { ReplacementOffer } from '@/lib/operations/replacements/find-old-value';
import type { ReplacementRecord } from '@/lib/pure/schemas/replacements';
import { PlaceList } from './place-list';
import { ProbeFields, readProbe, UNCHOSEN } from './probe-fields';
import { ReplacementSteps } from './replacement-steps';

type Request = Parameters<typeof startReplacementAction>[0];

const labelOf = ({ client, name }: { client: string; name: string }): string => `${client}/${name}`;

function DryRun({
  record,
  request,
  guarded,
  onBack,
}: {
  record: ReplacementRecord;
  request: Request;
  guarded: string[];
  onBack: () => void;
}): ReactNode {
  const start = useAction(startReplacementAction);
  const router = useRouter();
  const { probe, places, waitingFor, holders, instances } = record;
  const needs = guarded.map((client): ApprovalNeeds[number] => [client, 'protected']);
  const approval = useApproval(
    places.map(({ client }) => client),
    { needs, plain: true },
  );
  return (
    <>
      <Notice tone={probe ? 'good' : 'neutral'}>
        {probe ? `The new value works at ${probe}.` : 'The new value was not tried, since there is no probe.'} Nothing
        has been stored yet.
      </Notice>
      <PlaceList record={record} />
      <Card
        title="Who has the old value"
        description={
          waitingFor > 0
            ? `${plural(waitingFor, 'holder')}. Programs that watch for changes restart by themselves.`
            : 'No key, trust or running program is known to have it.'
        }
      >
        {holders.length + instances.length > 0 && <MovingList moving={record} />}
      </Card>
      <Form
        submit={approval.label(`Replace it in ${plural(places.length, 'place')}`)}
        beside={<Button onClick={onBack}>Back</Button>}
        action={(field) => start({ ...request, ...approval.read(field) })}
        onDone={({ id }) => router.replace(replacementLink(id ?? ''))}
      >
        {approval.fields}
      </Form>
    </>
  );
}

/** The new value stays in this tab until it is stored. */
export function StartWizard({ offer, leaked }: { offer: ReplacementOffer; leaked?: boolean }): ReactNode {
  const start = useAction(startReplacementAction);
  const [value, setValue] = useState('');
  const [tried, setTried] = useState<{ record: ReplacementRecord; request: Request }>();
  const { client, name, version, places, fixed, provider } = offer;

  async function dryRun(field: Fields): ReturnType<typeof start> {
    const chosen = places.length > 1 ? places.filter((place) => field(labelOf(place))) : places;
    if (chosen.length === 0) return refusal('Choose at least one place.');
    if (field('provider') === UNCHOSEN) return refusal('Choose where the values may be sent, or none.', 'provider');
    const how = { places: chosen, leaked: Boolean(field('leaked')), probe: readProbe(field), expectedVersion: version };
    const request = { client, name, value: withoutStrayEdges(value), ...how };
    const result = await start({ ...request, dryRun: true });
    if (result.ok) setTried({ record: result.data, request });
    return result;
  }

  const description = provider && (
    <>
      Create it at{' '}
      <a className="link" href={provider.page} target="_blank" rel="noreferrer">
        {provider.name}
      </a>
      , and leave the old one working for now.
    </>
  );
  return (
    <>
      <ReplacementSteps current={tried ? 'Dry run' : 'New value'} />
      {tried && <DryRun {...tried} guarded={offer.guarded} onBack={() => setTried(undefined)} />}
      <div hidden={Boolean(tried)}>
        <Card
          title="Paste the new value"
          description={description ?? 'Create it where the old one was issued, and leave the old one working for now.'}
          padded
        >
          <Form submit="Start the dry run" action={dryRun}>
            <ValueField value={value} onChange={setValue} hint="White space around a single line is dropped." />
            {places.length + fixed.length > 1 && (
              <Ticks
                legend="Places of the old value"
                options={[
                  ...places.map((place) => ({
                    name: labelOf(place),
                    label: labelOf(place),
                    ticked: true,
                    disabled: places.length === 1,
                  })),
                  ...fixed.map((place) => ({
                    name: labelOf(place),
                    label: labelOf(place),
                    disabled: true,
                    hint: 'You may not write it, or a source does.',
                  })),
                ]}
              />
            )}
            <AdminOnly>
              <ProbeFields suggested={provider?.id} />
            </AdminOnly>
            <Choice
              name="leaked"
              defaultChecked={leaked}
              label="The old value has leaked"
              hint="It is then urgent on the overview until it is revoked."
            />
          </Form>
        </Card>
      </div>
    </>
  );
}
