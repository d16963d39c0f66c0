import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { DraftBar } from '@/components/changes/draft-bar';
import { ClientHeader } from '@/components/clients/client-header';
import { IncludedBy } from '@/components/clients/included-by';
import { InstanceList } from '@/components/holders/instance-list';
import { PersonalValues } from '@/components/personal/personal-values';
import { NeedsApproval } from '@/components/proposals/approval';
import { WaitingProposals } from '@/components/proposals/waiting-proposals';
import { ClientActions } from '@/components/secrets/client-actions';
import { ClientRights } from '@/components/secrets/client-rights';
import { DeleteClient } from '@/components/secrets/delete-client';
import { DeletedSecrets } from '@/components/secrets/deleted-secrets';
import { IncludedPanel } from '@/components/secrets/included-panel';
import { SecretPanel } from '@/components/secrets/secret-panel';
import { SecretTable } from '@/components/secrets/secret-table';
import { ButtonLink } from '@/components/ui/button';
import { FilterBar, SearchFilter } from '@/components/ui/filters';
import { Card, Empty, NoMatches } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { isKeywardError } from '@/lib/base/errors';
import { orNotFound, type PageProps, readFilters } from '@/lib/doors/dashboard/page-input';
import { currentDownload } from '@/lib/doors/dashboard/request';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listDeletedSecrets } from '@/lib/operations/changes/delete-secret';
import { listIncluders } from '@/lib/operations/clients/list-includers';
import { getClient } from '@/lib/operations/clients/summarize-clients';
import { summarizeHolders } from '@/lib/operations/holders/list-holders';
import { summarizeInstances } from '@/lib/operations/instances/list-instances';
import { offerPersonal } from '@/lib/operations/personal/list-personal';
import { listProposals } from '@/lib/operations/proposals/list-proposals';
import { findApprovalNeeds } from '@/lib/operations/protection/approval-needs';
import { listSecrets } from '@/lib/operations/secrets/list-secrets';
import { getSecretHistory } from '@/lib/operations/secrets/secret-history';
import { listPlaces } from '@/lib/operations/values/list-places';
import { includesLevel } from '@/lib/pure/access';
import { clientRef, secretListQuery } from '@/lib/pure/schemas/secrets';
import { reachOf } from '@/lib/store/rights/reach';
import { keepReached } from '@/lib/store/rights/within-reach';

export async function generateMetadata({ params }: PageProps): Promise<Metadata> {
  return { title: (await params).client };
}

export default async function ClientPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const summary = await orNotFound(clientRef, await props.params, (ref) => getClient(store, user, ref));
  const client = summary.name;
  const writes = includesLevel(summary.level, 'write');
  const { query, problem } = await readFilters(secretListQuery, props);
  const [page, deleted, includers] = await Promise.all([
    listSecrets(store, user, { client, ...query }),
    listDeletedSecrets(store, user, { client }),
    listIncluders(store, user, { client }),
  ]);
  const opened = page.items.find(({ name }) => name === query.secret);
  const home = opened?.from ? [opened.from] : [];
  const opensHome = await keepReached(store, await reachOf(store, user, 'client.view'), home, (name) => name);
  const filled = summary.secrets > 0 || page.items.length > 0 || (summary.includes.length > 0 && Boolean(query.search));
  const history =
    query.secret &&
    (await getSecretHistory(store, user, { client, name: query.secret, before: query.before }).catch(
      (error: unknown) => {
        if (!isKeywardError(error, 'not_found')) throw error;
        return undefined;
      },
    ));
  const seesHistory = summary.keys !== null;
  const holders = history && seesHistory ? await summarizeHolders(store, user, history) : undefined;
  const compares = history && !history.deletedAt && includesLevel(summary.level, 'read');
  const places = compares ? await listPlaces(store, user, { client, name: history.name, limit: 20 }) : undefined;
  const personal = includesLevel(summary.level, 'read') ? await offerPersonal(store, user, { client }) : undefined;
  return (
    <ClientRights level={summary.level} seesHistory={seesHistory} personal={personal?.map(({ name }) => name)}>
      <NeedsApproval needs={await findApprovalNeeds(store, user, [summary])}>
        <ClientHeader
          summary={summary}
          tab="Secrets"
          actions={<ClientActions client={client} filled={filled} download={await currentDownload()} />}
        />
        <IncludedBy includers={includers}>A change here reaches them at once.</IncludedBy>
        <WaitingProposals page={await listProposals(store, user, { client, state: 'open', limit: 1 })} />
        {filled && (
          <FilterBar problem={problem}>
            <SearchFilter label="Search secret names" />
          </FilterBar>
        )}
        <Card>
          {page.items.length > 0 && <SecretTable client={client} secrets={page.items} />}
          {page.items.length === 0 && filled && <NoMatches what="secret" clear={`/clients/${client}`} />}
          {!filled && (
            <Empty
              title="No secrets yet"
              action={writes && <ButtonLink href={`/clients/${client}/import`}>Import a .env file</ButtonLink>}
            >
              {writes && (
                <>
                  Paste or drop a <code>.env</code>, JSON, YAML or CSV file. You see what it holds before anything is
                  saved.
                </>
              )}
            </Empty>
          )}
          <Pager nextCursor={page.nextCursor} />
        </Card>
        {personal && personal.length > 0 && <PersonalValues client={client} values={personal} />}
        {seesHistory && <InstanceList instances={await summarizeInstances(store, user, { client })} />}
        {deleted.length > 0 && <DeletedSecrets client={client} secrets={deleted} />}
        <DeleteClient summary={summary} includers={includers.named.length} />
        <DraftBar />
        {opened?.from ? (
          <IncludedPanel client={client} secret={opened} opensHome={opensHome.length > 0} />
        ) : (
          history && <SecretPanel history={history} holders={holders} places={places} overrides={opened?.overrides} />
        )}
      </NeedsApproval>
    </ClientRights>
  );
}
