import type { ReactNode } from 'react';
import { ImportForm } from '@/components/import/import-form';
import { NeedsApproval } from '@/components/proposals/approval';
import { Notice } from '@/components/ui/notice';
import { PageHeader } from '@/components/ui/page';
import { orNotFound, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getClient } from '@/lib/operations/clients/summarize-clients';
import { findApprovalNeeds } from '@/lib/operations/protection/approval-needs';
import { includesLevel } from '@/lib/pure/access';
import { labelsInName } from '@/lib/pure/environments';
import { clientRef } from '@/lib/pure/schemas/secrets';

export const metadata = { title: 'Import' };

export default async function ImportPage({ params }: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const summary = await orNotFound(clientRef, await params, (ref) => getClient(store, user, ref));
  const { name, level, project } = summary;
  const needs = await findApprovalNeeds(store, user, [summary]);
  return (
    <NeedsApproval needs={needs}>
      <PageHeader title="Import secrets" parent={[name, `/clients/${name}`]}>
        From a <code>.env</code>, JSON, YAML or CSV file. An import is all or nothing, and deletes no secret.
      </PageHeader>
      {needs.length > 0 || includesLevel(level, 'write') ? (
        <ImportForm client={name} project={project ?? labelsInName(name)?.project ?? name} />
      ) : (
        <Notice>Importing needs access to this client. Ask an admin.</Notice>
      )}
    </NeedsApproval>
  );
}
