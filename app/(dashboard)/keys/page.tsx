import type { ReactNode } from 'react';
import { FindKey } from '@/components/keys/find-key';
import { IssueKey } from '@/components/keys/issue-key';
import { KeyTable } from '@/components/keys/key-table';
import { FilterBar, SearchFilter, SelectFilter } from '@/components/ui/filters';
import { Card, NoMatches, PageHeader } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listKeys } from '@/lib/operations/keys/list-keys';
import { listClients } from '@/lib/operations/secrets/list-clients';
import { keyQuery } from '@/lib/pure/schemas/keys';
import { LIMITS } from '@/lib/pure/schemas/limits';

export const metadata = { title: 'API keys' };

export default async function KeysPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const { query, problem } = await readFilters(keyQuery, props);
  const [page, clientPage] = await Promise.all([
    listKeys(store, user, query),
    listClients(store, user, { limit: LIMITS.pageSize }),
  ]);
  const clients = clientPage.items.map(({ name }) => name);
  const actions = (
    <>
      <FindKey />
      <IssueKey clients={clients} client={query.client} defaultRate={store.config.ratePerMinute} />
    </>
  );
  return (
    <>
      <PageHeader title="API keys" actions={actions}>
        Credentials for programs. Keyward keeps only a hash of each.
      </PageHeader>
      <FilterBar problem={problem}>
        <SearchFilter label="Search labels and fingerprints" />
        <SelectFilter name="status" label="Status" options={['active', 'expired', 'revoked']} />
        <SelectFilter name="tier" label="Tier" options={['admin', 'client']} />
        <SelectFilter name="client" label="Client" options={clients} />
      </FilterBar>
      <Card>
        {page.items.length > 0 ? <KeyTable keys={page.items} /> : <NoMatches what="key" clear="/keys" />}
        <Pager nextCursor={page.nextCursor} />
      </Card>
    </>
  );
}
