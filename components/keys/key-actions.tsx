'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { BasedDialog } from '@/components/ui/basis';
import { FormDialog, Opener } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { toast } from '@/components/ui/toast';
import { revokeKeysAction, updateKeyAction } from '@/lib/doors/dashboard/actions/keys';
import type { KeyUpstreamChoice } from '@/lib/pure/presets';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import { GatewaySettings, readGatewaySettings } from './gateway-settings';
import { KEY_LABELS, KeySettings, readSettings } from './key-settings';
import { ReissueKey } from './reissue-key';
import { RevokeKeys } from './revoke-keys';

interface Props {
  apiKey: KeyRecord;
  upstreams: KeyUpstreamChoice[];
  defaultRate: number;
  /** The viewer manages all that the key can do. Otherwise they can only rename and revoke it. */
  wholly: boolean;
  leaked: boolean;
}

/** A key may turn out to have leaked after it was revoked. */
function MarkAsLeaked({ id }: { id: string }): ReactNode {
  const revokeKeys = useAction(revokeKeysAction);
  return (
    <FormDialog
      button={{ label: 'It has leaked', variant: 'risky' }}
      title="Mark the key as leaked?"
      description="You get a checklist of the values to change, which stays on the overview until it is done."
      submit="Mark as leaked"
      action={() => revokeKeys({ ids: [id], leaked: true })}
    />
  );
}

export function KeyActions({ apiKey, upstreams, defaultRate, wholly, leaked }: Props): ReactNode {
  const updateKey = useAction(updateKeyAction);
  const { id } = apiKey;
  if (apiKey.status === 'revoked') return !leaked && <MarkAsLeaked id={id} />;
  return (
    <>
      <BasedDialog
        record={apiKey}
        labels={KEY_LABELS}
        button={{ label: 'Edit' }}
        title="Edit the key"
        description="A change holds from the key’s next request."
        submit="Save"
        action={(field, basedOn, shown) =>
          updateKey({
            id,
            basedOn,
            label: field('label'),
            ...(wholly && readSettings(field, shown)),
            ...readGatewaySettings(field, upstreams, shown),
          })
        }
        onDone={() => toast('Saved the key’s settings.')}
      >
        {(shown) => (
          <>
            <TextField name="label" label="Label" defaultValue={shown.label} />
            <GatewaySettings choices={upstreams} settings={shown} client={shown.client} />
            {wholly && <KeySettings settings={shown} defaultRate={defaultRate} />}
          </>
        )}
      </BasedDialog>
      {wholly && <ReissueKey apiKey={apiKey} upstreams={upstreams} />}
      <Opener variant="risky" label="Revoke">
        {(close) => <RevokeKeys keys={[apiKey]} onClose={close} />}
      </Opener>
    </>
  );
}
