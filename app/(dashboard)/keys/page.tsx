import type { ReactNode } from 'react';
import { FindKey } from '@/components/keys/find-key';
import { IssueKey } from '@/components/keys/issue-key';
import { KeyTable } from '@/components/keys/key-table';
import { FilterBar, SearchFilter, SelectFilter } from '@/components/ui/filters';
import { Card, Empty, NoMatches, PageHeader } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listClientNames } from '@/lib/operations/clients/list-clients';
import { manageableAmong } from '@/lib/operations/keys/key-powers';
import { listKeys } from '@/lib/operations/keys/list-keys';
import { listUpstreamChoices } from '@/lib/operations/upstreams/list-upstreams';
import { keyQuery } from '@/lib/pure/schemas/keys';

export const metadata = { title: 'API keys' };

export default async function KeysPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('key.view');
  const { query, problem } = await readFilters(keyQuery, props);
  const [page, clients] = await Promise.all([listKeys(store, user, query), listClientNames(store, user, 'key.view')]);
  const issuable = user.role === 'auditor' ? await listClientNames(store, user, 'key.issue') : clients;
  const upstreams = await listUpstreamChoices(store, user);
  const { upstream } = await props.searchParams;
  const isFiltered = Object.keys(query).length > 1;
  const actions = (
    <>
      <FindKey />
      <IssueKey
        clients={issuable}
        client={query.client}
        upstreams={upstreams}
        upstream={upstream?.toString()}
        defaultRate={store.config.ratePerMinute}
      />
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
        {user.role !== 'member' && <SelectFilter name="tier" label="Tier" options={['admin', 'client']} />}
        <SelectFilter name="client" label="Client" options={clients} />
      </FilterBar>
      <Card>
        {page.items.length > 0 ? (
          <KeyTable keys={page.items} manageable={await manageableAmong(store, user, page.items)} />
        ) : isFiltered ? (
          <NoMatches what="key" clear="/keys" />
        ) : (
          <Empty title="No API keys yet">Issue one for each program that reads a client’s secrets.</Empty>
        )}
        <Pager nextCursor={page.nextCursor} />
      </Card>
    </>
  );
}
