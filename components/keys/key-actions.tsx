'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormDialog, Opener } from '@/components/ui/dialog';
import { SelectField, TextField } from '@/components/ui/fields';
import { toast } from '@/components/ui/toast';
import { reissueKeyAction, updateKeyAction } from '@/lib/doors/dashboard/actions/keys';
import type { UpstreamChoice } from '@/lib/pure/presets';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import { GatewaySettings, readGatewaySettings } from './gateway-settings';
import { KeySettings, readSettings } from './key-settings';
import { newKeyText } from './new-key-text';
import { RevokeKeys } from './revoke-keys';

const GRACE_PERIODS = Object.entries({
  0: 'No time: revoke it now',
  3600: 'An hour',
  86400: 'A day',
  604800: 'A week',
  2592000: '30 days',
});

interface Props {
  apiKey: KeyRecord;
  upstreams: UpstreamChoice[];
  defaultRate: number;
  /** The viewer manages all that the key can do. Otherwise they can only rename and revoke it. */
  wholly: boolean;
}

export function KeyActions({ apiKey, upstreams, defaultRate, wholly }: Props): ReactNode {
  const { showOnce } = useDashboard();
  const updateKey = useAction(updateKeyAction);
  const reissueKey = useAction(reissueKeyAction);
  const router = useRouter();
  const { id } = apiKey;
  if (apiKey.status === 'revoked') return null;
  return (
    <>
      <FormDialog
        button={{ label: 'Edit' }}
        title="Edit the key"
        description="A change holds from the key’s next request."
        submit="Save"
        action={(field) =>
          updateKey({
            id,
            label: field('label'),
            ...(wholly && readSettings(field, apiKey)),
            ...readGatewaySettings(field, upstreams),
          })
        }
        onDone={() => toast('Saved the key’s settings.')}
      >
        <TextField name="label" label="Label" defaultValue={apiKey.label} />
        <GatewaySettings choices={upstreams} settings={apiKey} />
        {wholly && <KeySettings settings={apiKey} defaultRate={defaultRate} />}
      </FormDialog>
      {wholly && (
        <FormDialog
          button={{ label: 'Reissue' }}
          title="Reissue the key"
          description={`You get a new key with the same settings and grants.${apiKey.status === 'expired' ? ' It lasts as long as this one did.' : ''}`}
          submit="Reissue"
          action={(field) => reissueKey({ id, graceSeconds: Number(field('graceSeconds')) })}
          onDone={(issued) => {
            showOnce(newKeyText(issued, upstreams));
            router.push(`/keys/${issued.id}`);
          }}
        >
          <SelectField
            name="graceSeconds"
            label="The old key keeps working for"
            defaultValue="3600"
            options={GRACE_PERIODS}
            hint="If it has leaked, give it no time."
          />
        </FormDialog>
      )}
      <Opener variant="risky" label="Revoke">
        {(close) => <RevokeKeys keys={[apiKey]} onClose={close} />}
      </Opener>
    </>
  );
}
