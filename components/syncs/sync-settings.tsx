'use client';

import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { BasedDialog } from '@/components/ui/basis';
import { Opener } from '@/components/ui/dialog';
import { Card, Facts } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { toast } from '@/components/ui/toast';
import { updateSyncAction } from '@/lib/doors/dashboard/actions/syncs';
import type { PlatformForm } from '@/lib/pure/platforms/platforms';
import type { SyncDetails } from '@/lib/pure/schemas/syncs';
import { ChooseNames } from './choose-names';
import { DeleteSync } from './delete-sync';
import { DeployHookField, readTarget, TargetFields, TokenField } from './sync-fields';

function Edits({ sync, platform }: { sync: SyncDetails; platform: PlatformForm }): ReactNode {
  const update = useAction(updateSyncAction);
  const { client, name, state, hasDeployHook } = sync;
  const shared = { record: sync, labels: { where: 'Target' }, submit: 'Save', onDone: () => toast('Saved the sync.') };
  return (
    <>
      <BasedDialog
        {...shared}
        button={{ label: 'New token' }}
        title="Give the sync another token"
        action={(field, basedOn) => update({ client, name, basedOn, token: field('token') })}
      >
        {() => <TokenField platform={platform} />}
      </BasedDialog>
      <Opener label="Names">{(close) => <ChooseNames sync={sync} onClose={close} />}</Opener>
      <BasedDialog
        {...shared}
        button={{ label: 'Target' }}
        title="Change the target"
        description={state !== 'new' && 'The sync is then off until its next push. Its copies stay where they are.'}
        action={(field, basedOn) => update({ client, name, basedOn, target: readTarget(field, platform) })}
      >
        {(shown) => <TargetFields platform={platform} target={shown.target} />}
      </BasedDialog>
      {platform.deploys && (
        <BasedDialog
          {...shared}
          button={{ label: 'Deploy hook' }}
          title="Deploy after each push"
          action={(field, basedOn) => update({ client, name, basedOn, deployHook: field('deployHook').trim() || null })}
        >
          {() => <DeployHookField hint={hasDeployHook ? 'Saving it empty removes the present one.' : undefined} />}
        </BasedDialog>
      )}
    </>
  );
}

/** Without a platform, its settings do not decrypt. */
export function SyncSettings({ sync, platform }: { sync: SyncDetails; platform?: PlatformForm }): ReactNode {
  const actions = (
    <AdminOnly>
      {platform && <Edits sync={sync} platform={platform} />}
      <DeleteSync sync={sync} />
    </AdminOnly>
  );
  return (
    <Card title="Settings" actions={actions} padded>
      <Facts
        facts={{
          Names: <code className="wrap-anywhere">{sync.names.join(', ')}</code>,
          'Deploy hook': platform?.deploys && (sync.hasDeployHook ? 'Called after each push' : 'None'),
          'Token from': sync.setUpBy,
          'Last push': <Time value={sync.pushedAt} />,
        }}
      />
    </Card>
  );
}
