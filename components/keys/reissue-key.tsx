import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { BasedDialog } from '@/components/ui/basis';
import { Choice, SelectField } from '@/components/ui/fields';
import { exactTime } from '@/components/ui/time';
import { renewedExpiry } from '@/lib/base/time';
import { reissueKeyAction } from '@/lib/doors/dashboard/actions/keys';
import type { UpstreamChoice } from '@/lib/pure/presets';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import { KEY_LABELS } from './key-settings';
import { newKeyText } from './new-key-text';

const GRACE_PERIODS = Object.entries({
  0: 'No time: revoke it now',
  3600: 'An hour',
  86400: 'A day',
  604800: 'A week',
  2592000: '30 days',
});

/** Nothing for a key that never expires. */
function Lifetime({ apiKey: { createdAt, expiresAt, status } }: { apiKey: KeyRecord }): ReactNode {
  if (!expiresAt) return null;
  const anew = renewedExpiry(new Date(createdAt), new Date(expiresAt)).toISOString();
  return (
    <fieldset aria-label="Lifetime" className="grid grid-cols-1 gap-2">
      <Choice
        type="radio"
        name="renew"
        value="yes"
        defaultChecked
        label="The same lifetime, counted from now"
        hint={`The new key expires ${exactTime(anew)}.`}
      />
      {status !== 'expired' && (
        <Choice
          type="radio"
          name="renew"
          value=""
          label="The old key’s expiry"
          hint={`It expires ${exactTime(expiresAt)}.`}
        />
      )}
    </fieldset>
  );
}

interface Props {
  apiKey: KeyRecord;
  upstreams: UpstreamChoice[];
  /** It is one of a list in doubt: the old key ends at once by default, and the page stays. */
  mayHaveLeaked?: boolean;
}

export function ReissueKey({ apiKey, upstreams, mayHaveLeaked }: Props): ReactNode {
  const { showOnce } = useDashboard();
  const reissueKey = useAction(reissueKeyAction);
  const router = useRouter();
  return (
    <BasedDialog
      record={apiKey}
      labels={KEY_LABELS}
      button={{ label: 'Reissue' }}
      title="Reissue the key"
      description="You get a new key with the same settings and grants."
      submit="Reissue"
      action={(field, basedOn) =>
        reissueKey({
          id: apiKey.id,
          graceSeconds: Number(field('graceSeconds')),
          renew: Boolean(field('renew')),
          basedOn,
        })
      }
      onDone={(issued) => {
        showOnce(newKeyText(issued, upstreams));
        if (!mayHaveLeaked) router.push(`/keys/${issued.id}`);
      }}
    >
      {(shown) => (
        <>
          <SelectField
            name="graceSeconds"
            label="The old key keeps working for"
            defaultValue={mayHaveLeaked ? '0' : '3600'}
            options={GRACE_PERIODS}
            hint="If it has leaked, give it no time."
          />
          <Lifetime apiKey={shown} />
        </>
      )}
    </BasedDialog>
  );
}
