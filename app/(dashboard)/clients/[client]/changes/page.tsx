import type { ReactNode } from 'react';
import { ChangeList } from '@/components/changes/change-list';
import { ClientHeader } from '@/components/clients/client-header';
import { NeedsApproval } from '@/components/proposals/approval';
import { ClientRights } from '@/components/secrets/client-rights';
import { Card, Empty } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { orNotFound, readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listChanges } from '@/lib/operations/changes/list-changes';
import { getClient } from '@/lib/operations/clients/summarize-clients';
import { findApprovalNeeds } from '@/lib/operations/protection/approval-needs';
import { includesLevel } from '@/lib/pure/access';
import { changeQuery } from '@/lib/pure/schemas/changes';
import { clientRef } from '@/lib/pure/schemas/secrets';

export const metadata = { title: 'Changes' };

export default async function ChangesPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const summary = await orNotFound(clientRef, await props.params, (ref) => getClient(store, user, ref));
  const { query } = await readFilters(changeQuery, props);
  const page = await listChanges(store, user, { client: summary.name, ...query });
  const free = includesLevel(summary.level, 'write') && !query.cursor ? page.items[0]?.revision : undefined;
  return (
    <ClientRights level={summary.level} seesHistory={false}>
      <NeedsApproval needs={await findApprovalNeeds(store, user, [summary])}>
        <ClientHeader summary={summary} tab="Changes" />
        <Card>
          {page.items.length > 0 ? (
            <ChangeList client={summary.name} changes={page.items} free={free} />
          ) : (
            <Empty title="No changes yet">Each write, import and restore is listed here, and can be undone.</Empty>
          )}
          <Pager nextCursor={page.nextCursor} />
        </Card>
      </NeedsApproval>
    </ClientRights>
  );
}
