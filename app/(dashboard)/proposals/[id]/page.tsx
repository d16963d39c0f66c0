import type { ReactNode } from 'react';
import { ProposalView } from '@/components/proposals/proposal-view';
import { ClientRights } from '@/components/secrets/client-rights';
import { orNotFound, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listIncluders } from '@/lib/operations/clients/list-includers';
import { getClient } from '@/lib/operations/clients/summarize-clients';
import { getProposal } from '@/lib/operations/proposals/list-proposals';
import { includesLevel } from '@/lib/pure/access';
import { byId } from '@/lib/pure/schemas/common';

export const metadata = { title: 'Proposal' };

export default async function ProposalPage({ params }: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('proposal.view');
  const proposal = await orNotFound(byId, await params, (ref) => getProposal(store, user, ref));
  const { level, revision } = await getClient(store, user, proposal);
  return (
    <ClientRights level={level} seesHistory={false}>
      <ProposalView
        key={revision}
        proposal={proposal}
        includers={await listIncluders(store, user, proposal)}
        writes={includesLevel(level, 'write')}
      />
    </ClientRights>
  );
}
