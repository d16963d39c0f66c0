import type { ReactNode } from 'react';
import { ClientTable } from '@/components/clients/client-table';
import { NewClient } from '@/components/clients/new-client';
import { SecretMatches } from '@/components/clients/secret-matches';
import { SuggestedLabels } from '@/components/clients/suggested-labels';
import { ButtonLink } from '@/components/ui/button';
import { FilterBar, SearchFilter } from '@/components/ui/filters';
import { Card, Empty, NoMatches, PageHeader } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listClientSummaries } from '@/lib/operations/clients/summarize-clients';
import { suggestLabels } from '@/lib/operations/projects/suggest-labels';
import { searchSecrets } from '@/lib/operations/secrets/search-secrets';
import { nameQuery } from '@/lib/pure/schemas/secrets';

export const metadata = { title: 'Clients' };

export default async function ClientsPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const { query, problem } = await readFilters(nameQuery, props);
  const { search, limit } = query;
  const page = await listClientSummaries(store, user, query);
  const clients = page.items;
  const isMember = user.role === 'member';
  const secrets = search ? await searchSecrets(store, user, { search, limit: limit + 1 }) : [];
  const suggestions = user.role === 'admin' && !search ? await suggestLabels(store, user) : [];
  return (
    <>
      <PageHeader title="Clients" actions={<NewClient />}>
        Each application or integration owns a set of secrets.
      </PageHeader>
      <FilterBar problem={problem}>
        <SearchFilter label="Search clients and secret names" />
      </FilterBar>
      {clients.length > 0 && (
        <Card>
          <ClientTable clients={clients} withLevel={isMember} />
          <Pager nextCursor={page.nextCursor} />
        </Card>
      )}
      {suggestions.length > 0 && <SuggestedLabels suggestions={suggestions} />}
      {secrets.length > 0 && <SecretMatches secrets={secrets.slice(0, limit)} more={secrets.length > limit} />}
      {clients.length + secrets.length === 0 && (
        <Card>
          {(search ?? query.cursor) ? (
            <NoMatches what="client or secret" clear="/clients" />
          ) : isMember ? (
            <Empty title="No clients for you yet">A client appears here once you have access to it.</Empty>
          ) : (
            <Empty
              title="No clients yet"
              action={
                user.role === 'admin' && <ButtonLink href="/clients?open=new">Create the first client</ButtonLink>
              }
            >
              Make one for each application and stage, such as <code>billing-prod</code>, then import its{' '}
              <code>.env</code> file.
            </Empty>
          )}
        </Card>
      )}
    </>
  );
}
