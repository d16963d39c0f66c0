import type { ReactNode } from 'react';
import { NewTrust } from '@/components/trusts/new-trust';
import { TrustPanel } from '@/components/trusts/trust-panel';
import { TrustTable } from '@/components/trusts/trust-table';
import { Card, Empty, PageHeader } from '@/components/ui/page';
import type { PageProps } from '@/lib/doors/dashboard/page-input';
import { currentOrigin } from '@/lib/doors/dashboard/request';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getAccessOf } from '@/lib/operations/access/list-grants';
import { listEvents } from '@/lib/operations/audit/list-events';
import { listClientNames } from '@/lib/operations/clients/list-clients';
import { getChecklist } from '@/lib/operations/checklists/leaks';
import { countKeysOf, listTrusts } from '@/lib/operations/trusts/list-trusts';
import { LIMITS } from '@/lib/pure/schemas/limits';

export const metadata = { title: 'Trusts' };

export default async function TrustsPage({ searchParams }: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('trust.view');
  const [{ items: trusts }, clients, origin, query] = await Promise.all([
    listTrusts(store, user, { limit: LIMITS.trusts }),
    listClientNames(store, user, 'grant.create'),
    currentOrigin(),
    searchParams,
  ]);
  const chosen = trusts.find(({ id }) => id === query.trust);
  const subject = `trust:${chosen?.id}`;
  return (
    <>
      <PageHeader
        title="Trusts"
        parent={['Integrations', '/integrations']}
        actions={<NewTrust clients={clients} origin={origin} />}
      >
        A pipeline or a pod logs in with the token that its platform signs, so no key has to be stored there.
      </PageHeader>
      <Card>
        {trusts.length > 0 ? (
          <TrustTable trusts={trusts} />
        ) : (
          <Empty title="No trusts yet">
            Create one for a repository on GitHub or GitLab, or for a service account in Kubernetes.
          </Empty>
        )}
      </Card>
      {chosen && (
        <TrustPanel
          origin={origin}
          trust={{ ...chosen, keys: await countKeysOf(store, user, chosen) }}
          access={await getAccessOf(store, user, { kind: 'trust', id: chosen.id })}
          logins={(await listEvents(store, user, { target: subject, action: 'trust.login', limit: 5 })).items}
          values={await getChecklist(store, user, { actor: subject })}
        />
      )}
    </>
  );
}
