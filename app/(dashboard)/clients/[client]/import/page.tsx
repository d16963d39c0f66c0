import type { ReactNode } from 'react';
import { ImportForm } from '@/components/import/import-form';
import { Notice } from '@/components/ui/notice';
import { PageHeader } from '@/components/ui/page';
import { orNotFound, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getClient } from '@/lib/operations/clients/summarize-clients';
import { includesLevel } from '@/lib/pure/access';
import { labelsInName } from '@/lib/pure/environments';
import { clientRef } from '@/lib/pure/schemas/secrets';

export const metadata = { title: 'Import' };

export default async function ImportPage({ params }: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const { name, level, project } = await orNotFound(clientRef, await params, (ref) => getClient(store, user, ref));
  return (
    <>
      <PageHeader title="Import secrets" parent={[name, `/clients/${name}`]}>
        From a <code>.env</code>, JSON, YAML or CSV file. An import is all or nothing, and deletes no secret.
      </PageHeader>
      {includesLevel(level, 'write') ? (
        <ImportForm client={name} project={project ?? labelsInName(name)?.project ?? name} />
      ) : (
        <Notice>Importing needs write access to this client. Ask an admin.</Notice>
      )}
    </>
  );
}
