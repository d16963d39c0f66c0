import type { ReactNode } from 'react';
import { SyncSettings } from '@/components/syncs/sync-settings';
import { SyncState } from '@/components/syncs/sync-table';
import { SyncWizard } from '@/components/syncs/sync-wizard';
import { ButtonLink } from '@/components/ui/button';
import { auditLink } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';
import { PageHeader } from '@/components/ui/page';
import { orNotFound, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getSync } from '@/lib/operations/syncs/list-syncs';
import { describePlatforms } from '@/lib/pure/platforms/platforms';
import { syncRef } from '@/lib/pure/schemas/syncs';

export const metadata = { title: 'Sync' };

export default async function SyncPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('sync.view');
  const sync = await orNotFound(syncRef, await params, (ref) => getSync(store, user, ref));
  const { client, name } = sync;
  const platform = describePlatforms().find(({ kind }) => kind === sync.kind);
  const tryAtOnce = user.role === 'admin' && (await searchParams).open === 'dry-run';
  const history = <ButtonLink href={auditLink({ target: `sync:${client}/${name}` })}>History</ButtonLink>;
  return (
    <>
      <PageHeader title={name} parent={[client, `/clients/${client}/syncs`]} actions={history}>
        <SyncState sync={sync} /> <span className="wrap-anywhere">{sync.where}</span>
      </PageHeader>
      {platform ? <SyncWizard {...{ sync, platform, tryAtOnce }} /> : <Notice tone="bad">{sync.problem}</Notice>}
      <SyncSettings sync={sync} platform={platform} />
    </>
  );
}
