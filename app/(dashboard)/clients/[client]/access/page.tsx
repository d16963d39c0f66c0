import type { ReactNode } from 'react';
import { AccessTable } from '@/components/access/access-table';
import { GiveAccess } from '@/components/access/give-access';
import { ClientHeader } from '@/components/clients/client-header';
import { ClientIncludes } from '@/components/clients/client-includes';
import { ClientLabels } from '@/components/clients/client-labels';
import { IncludedBy } from '@/components/clients/included-by';
import { Protection } from '@/components/proposals/protection';
import { Card } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { plural } from '@/lib/base/text';
import { orNotFound, readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listClientAccess } from '@/lib/operations/access/client-access';
import { countIncludedReaders } from '@/lib/operations/access/count-included-readers';
import { listIncluders } from '@/lib/operations/clients/list-includers';
import { getClient } from '@/lib/operations/clients/summarize-clients';
import { warnOfFewApprovers } from '@/lib/operations/protection/approvers';
import { paging } from '@/lib/pure/schemas/common';
import { clientRef } from '@/lib/pure/schemas/secrets';
import { reaches, reachOf } from '@/lib/store/rights/reach';

export const metadata = { title: 'Access' };

export default async function AccessPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('grant.view');
  const { query } = await readFilters(paging, props);
  const params = await props.params;
  const page = await orNotFound(clientRef, params, (ref) => listClientAccess(store, user, { ...ref, ...query }));
  const summary = await orNotFound(clientRef, params, (ref) => getClient(store, user, ref));
  const manages = summary.level === 'manage';
  const reach = await reachOf(store, user, 'grant.delete');
  const removable = page.items.flatMap(({ grant }) =>
    grant && (grant.client ? manages : reaches(reach, { ...grant, clientId: null })) ? [grant.id] : [],
  );
  const includers = await listIncluders(store, user, { client: summary.name });
  const included = includers.named.length > 0;
  const readers = included ? await countIncludedReaders(store, user, { client: summary.name }) : 0;
  return (
    <>
      <ClientHeader summary={summary} tab="Access" actions={manages && <GiveAccess client={summary.name} />} />
      <IncludedBy includers={includers}>
        That gives its values to {plural(readers, 'user or key', 'users and keys')}.
      </IncludedBy>
      <Card title="Who can reach it" description="Every level above list can read the values.">
        <AccessTable records={page.items} removable={removable} />
        <Pager nextCursor={page.nextCursor} />
      </Card>
      <Protection client={summary} warning={await warnOfFewApprovers(store.db, summary)} />
      <ClientLabels client={summary} />
      {!included && <ClientIncludes client={summary} editable={manages} />}
    </>
  );
}
