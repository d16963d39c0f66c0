'use client';

import { Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { IfMay, useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormModal } from '@/components/ui/dialog';
import { Choice, SelectField, TextField } from '@/components/ui/fields';
import { Folded } from '@/components/ui/folded';
import { LinkedOpener } from '@/components/ui/linked-opener';
import { Notice } from '@/components/ui/notice';
import { someNames } from '@/lib/base/text';
import { issueKeyAction } from '@/lib/doors/dashboard/actions/keys';
import type { KeyUpstreamChoice } from '@/lib/pure/presets';
import type { Tier } from '@/lib/pure/schemas/keys';
import { GatewaySettings, readGatewaySettings } from './gateway-settings';
import { KeySettings, readSettings } from './key-settings';
import { newKeyText } from './new-key-text';

interface Props {
  clients: string[];
  client: string | undefined;
  upstreams: KeyUpstreamChoice[];
  /** It starts out ticked. */
  upstream: string | undefined;
  defaultRate: number;
}

function IssueForm({
  clients,
  client,
  upstreams,
  upstream,
  defaultRate,
  onClose,
}: Props & { onClose: () => void }): ReactNode {
  const { viewer, showOnce } = useDashboard();
  const issueKey = useAction(issueKeyAction);
  const [tier, setTier] = useState<Tier>('client');
  const names = client && !clients.includes(client) ? [client, ...clients] : clients;
  const [ticked, setTicked] = useState(upstream ? [upstream] : []);
  const [wanted, setWanted] = useState(client ?? (viewer.isAdmin ? '' : (names[0] ?? '')));
  // A key that could read an upstream's credential would not need the gateway, nor keep to its limits.
  const barred = new Set(upstreams.filter(({ name }) => ticked.includes(name)).flatMap(({ readableIn }) => readableIn));
  return (
    <FormModal
      title="Issue an API key"
      submit="Issue"
      onClose={onClose}
      action={(field) =>
        issueKey({
          label: field('label'),
          tier,
          client: field('client') || null,
          monitor: Boolean(field('monitor')) || undefined,
          ...readSettings(field),
          ...readGatewaySettings(field, upstreams),
        })
      }
      onDone={(issued) => showOnce(newKeyText(issued, upstreams))}
    >
      <TextField name="label" label="Label" placeholder="Billing API, production" />
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        {viewer.isAdmin && (
          <SelectField
            name="tier"
            label="Tier"
            value={tier}
            onChange={(event) => setTier(event.target.value as Tier)}
            options={Object.entries({ client: 'Client', admin: 'Admin' })}
          />
        )}
        {tier === 'client' && (
          <SelectField
            name="client"
            label="Client"
            value={barred.has(wanted) ? '' : wanted}
            onChange={({ target }) => setWanted(target.value)}
            hint={
              barred.size > 0
                ? `Not ${someNames([...barred])}, where it could read the upstream’s credential.`
                : 'It reads this client’s secrets.'
            }
            options={[
              ...(viewer.isAdmin ? [['', upstreams.length > 0 ? 'None' : 'None: only /verify'] as const] : []),
              ...names.filter((name) => !barred.has(name)).map((name) => [name, name] as const),
            ]}
          />
        )}
      </div>
      {tier === 'admin' && (
        <Notice tone="warn">An admin key reads every secret, issues keys and can create an admin user.</Notice>
      )}
      <GatewaySettings
        choices={upstreams}
        settings={{ upstreams: upstream ? [upstream] : [], monthlyTokens: null }}
        onTick={(name, on) => setTicked([...ticked.filter((other) => other !== name), ...(on ? [name] : [])])}
      />
      <Folded title="Expiry, limits and other settings" open={Boolean(upstream)}>
        <KeySettings defaultRate={defaultRate} />
        {viewer.isAdmin && tier === 'client' && (
          <Choice name="monitor" label="It may read /metrics" hint="For Prometheus or another monitor." />
        )}
      </Folded>
    </FormModal>
  );
}

export function IssueKey(props: Props): ReactNode {
  const label = (
    <>
      <Plus /> Issue a key
    </>
  );
  return (
    <IfMay action="key.issue">
      <LinkedOpener name="issue" variant="primary" label={label}>
        {(close) => <IssueForm {...props} onClose={close} />}
      </LinkedOpener>
    </IfMay>
  );
}
