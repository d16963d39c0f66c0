import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { ClientActions } from '@/components/secrets/client-actions';
import { DeleteClient } from '@/components/secrets/delete-client';
import { DeletedSecrets } from '@/components/secrets/deleted-secrets';
import { SecretPanel } from '@/components/secrets/secret-panel';
import { SecretTable } from '@/components/secrets/secret-table';
import { ButtonLink } from '@/components/ui/button';
import { FilterBar, SearchFilter } from '@/components/ui/filters';
import { auditLink, Link } from '@/components/ui/link';
import { Card, Empty, NoMatches, PageHeader } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { isKeywardError } from '@/lib/base/errors';
import { plural } from '@/lib/base/text';
import { orNotFound, readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listDeletedSecrets } from '@/lib/operations/secrets/delete-secret';
import { getClient } from '@/lib/operations/secrets/list-clients';
import { listSecrets } from '@/lib/operations/secrets/list-secrets';
import { getSecretHistory } from '@/lib/operations/secrets/secret-history';
import { clientRef, secretListQuery } from '@/lib/pure/schemas/secrets';

export async function generateMetadata({ params }: PageProps): Promise<Metadata> {
  return { title: (await params).client };
}

export default async function ClientPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const summary = await orNotFound(clientRef, await props.params, (ref) => getClient(store, user, ref));
  const client = summary.name;
  const { query, problem } = await readFilters(secretListQuery, props);
  const [page, deleted] = await Promise.all([
    listSecrets(store, user, { client, ...query }),
    listDeletedSecrets(store, user, { client }),
  ]);
  const history =
    query.secret &&
    (await getSecretHistory(store, user, { client, name: query.secret, before: query.before }).catch(
      (error: unknown) => {
        if (!isKeywardError(error, 'not_found')) throw error;
      },
    ));
  return (
    <>
      <PageHeader title={client} parent={['Clients', '/clients']} actions={<ClientActions client={client} />}>
        {plural(summary.secrets, 'secret')} ·{' '}
        <Link className="link" href={`/keys?client=${client}`}>
          {plural(summary.keys, 'API key')}
        </Link>{' '}
        ·{' '}
        <Link className="link" href={auditLink({ target: `client:${client}` })}>
          History
        </Link>
      </PageHeader>
      {summary.secrets > 0 && (
        <FilterBar problem={problem}>
          <SearchFilter label="Search secret names" />
        </FilterBar>
      )}
      <Card>
        {page.items.length > 0 && <SecretTable client={client} secrets={page.items} />}
        {page.items.length === 0 && summary.secrets > 0 && <NoMatches what="secret" clear={`/clients/${client}`} />}
        {summary.secrets === 0 && (
          <Empty
            title="No secrets yet"
            action={
              user.role === 'admin' && <ButtonLink href={`/clients/${client}/import`}>Import a .env file</ButtonLink>
            }
          >
            Paste or drop a <code>.env</code>, JSON, YAML or CSV file. You see what it holds before anything is saved.
          </Empty>
        )}
        <Pager nextCursor={page.nextCursor} />
      </Card>
      {deleted.length > 0 && <DeletedSecrets client={client} secrets={deleted} />}
      <DeleteClient summary={summary} />
      {history && <SecretPanel history={history} />}
    </>
  );
}
