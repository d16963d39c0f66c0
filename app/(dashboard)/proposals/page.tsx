import type { ReactNode } from 'react';
import { OverrideList } from '@/components/proposals/override-list';
import { ProposalTable } from '@/components/proposals/proposal-table';
import { RequestList } from '@/components/proposals/request-list';
import { ButtonLink } from '@/components/ui/button';
import { FilterBar, SelectFilter } from '@/components/ui/filters';
import { Card, Empty, NoMatches, PageHeader } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { orNotFound, readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listClientNames } from '@/lib/operations/clients/list-clients';
import { listProposals } from '@/lib/operations/proposals/list-proposals';
import { listOverrides } from '@/lib/operations/protection/overrides';
import { listRequests } from '@/lib/operations/requests/list-requests';
import { PROPOSAL_STATES } from '@/lib/pure/schemas/limits';
import { proposalQuery } from '@/lib/pure/schemas/proposals';
import { maySomewhere } from '@/lib/store/rights/reach';

export const metadata = { title: 'Proposals' };

const FIRST = { limit: 100 };

export default async function ProposalsPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('proposal.view');
  const { query, problem } = await readFilters(proposalQuery, props);
  const { items, nextCursor } = await orNotFound(proposalQuery, query, (asked) => listProposals(store, user, asked));
  const overrides = (await maySomewhere(store, user, 'override.view'))
    ? (await listOverrides(store, user, FIRST)).items
    : [];
  const requests = (await maySomewhere(store, user, 'request.view'))
    ? (await listRequests(store, user, FIRST)).items
    : [];
  const filtered = Boolean(query.state ?? query.client ?? query.cursor);
  return (
    <>
      <PageHeader title="Proposals" parent={['Overview', '/']}>
        Changes that wait for a second person, and what became of earlier ones.
      </PageHeader>
      {overrides.length > 0 && <OverrideList overrides={overrides} />}
      {(items.length > 0 || filtered) && (
        <FilterBar problem={problem}>
          <SelectFilter name="state" label="State" options={[...PROPOSAL_STATES]} />
          <SelectFilter name="client" label="Client" options={await listClientNames(store, user, 'proposal.view')} />
        </FilterBar>
      )}
      <Card>
        {items.length > 0 ? (
          <ProposalTable records={items} />
        ) : filtered ? (
          <NoMatches what="proposal" clear="/proposals" />
        ) : (
          <Empty
            title="Nothing has been proposed yet"
            action={<ButtonLink href="/clients">Choose a client</ButtonLink>}
          >
            Edit a client that is protected, or that you cannot write to, and the change waits here. So does a value
            that you have asked someone for.
          </Empty>
        )}
        <Pager nextCursor={nextCursor} />
      </Card>
      {requests.length > 0 && <RequestList requests={requests} />}
    </>
  );
}
