import type { ReactNode } from 'react';
import { FilesForm } from '@/components/import/files-form';
import { Notice } from '@/components/ui/notice';
import { PageHeader } from '@/components/ui/page';
import { readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { projectRef } from '@/lib/pure/schemas/projects';
import { maySomewhere } from '@/lib/store/rights/reach';

export const metadata = { title: 'Import files' };

export default async function ImportFilesPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const { project } = (await readFilters(projectRef.partial(), props)).query;
  return (
    <>
      <PageHeader
        title="Import a repository’s files"
        parent={project ? [project, `/projects/${project}`] : ['Clients', '/clients']}
      >
        <code>.env</code>, <code>.env.staging</code> and their kin, in one go. It is all or nothing, and deletes no
        secret.
      </PageHeader>
      {(await maySomewhere(store, user, 'secret.import')) ? (
        <FilesForm project={project} />
      ) : (
        <Notice>Importing needs write access. Ask an admin.</Notice>
      )}
    </>
  );
}
