'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { Choice, SelectField, TextField } from '@/components/ui/fields';
import { Folded } from '@/components/ui/folded';
import { Form } from '@/components/ui/form';
import { Card } from '@/components/ui/page';
import { syncLink } from '@/lib/base/links';
import { createSyncAction } from '@/lib/doors/dashboard/actions/syncs';
import type { PlatformForm } from '@/lib/pure/platforms/platforms';
import { DeployHookField, NamesField, readNames, readTarget, TargetFields, TokenField } from './sync-fields';

interface Props {
  platforms: PlatformForm[];
  clients: string[];
  client?: string;
}

export function ConnectSync({ platforms, clients, client }: Props): ReactNode {
  const createSync = useAction(createSyncAction);
  const router = useRouter();
  const [platform, setPlatform] = useState(platforms[0] as PlatformForm);
  return (
    <Card title="Where are the secrets to go?" padded>
      <Form
        submit="Next"
        action={(field) =>
          createSync({
            client: field('client'),
            name: field('name').trim(),
            kind: platform.kind,
            target: readTarget(field, platform),
            token: field('token'),
            names: readNames(field),
            baseUrl: field('baseUrl').trim() || null,
            deployHook: field('deployHook').trim() || null,
          })
        }
        onDone={(made) => router.push(`${syncLink(made.client, made.name)}?open=dry-run`)}
      >
        <fieldset className="grid min-w-0 grid-cols-1 gap-2 sm:grid-cols-2">
          <legend className="mb-1.5 font-medium">Platform</legend>
          {platforms.map((one) => (
            <Choice
              key={one.kind}
              type="radio"
              name="kind"
              label={one.name}
              hint={one.holds}
              checked={one.kind === platform.kind}
              onChange={() => setPlatform(one)}
            />
          ))}
        </fieldset>
        <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
          <SelectField name="client" label="Client" defaultValue={client} options={clients.map((one) => [one, one])} />
          <TextField name="name" label="Name of the sync" defaultValue={platform.kind} />
        </div>
        {/* A token that was typed for one platform must not be sent to another. */}
        <div key={platform.kind} className="grid grid-cols-1 gap-4">
          <TargetFields platform={platform} />
          <TokenField platform={platform} />
          {platform.deploys && <DeployHookField />}
          <Folded title="Only some names, or another server">
            <NamesField />
            <TextField name="baseUrl" label="Base URL" className="font-mono" hint="Empty for the platform’s own API." />
          </Folded>
        </div>
        <p className="text-muted">Nothing is sent until you have seen a dry run. {platform.effect}</p>
      </Form>
    </Card>
  );
}
