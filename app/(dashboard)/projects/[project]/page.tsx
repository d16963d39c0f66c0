import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { DraftBar } from '@/components/changes/draft-bar';
import { FindingFilter } from '@/components/projects/finding-filter';
import { ProjectActions } from '@/components/projects/project-actions';
import { ProjectGrid } from '@/components/projects/project-grid';
import { NeedsApproval } from '@/components/proposals/approval';
import { FilterBar, SearchFilter } from '@/components/ui/filters';
import { Notice } from '@/components/ui/notice';
import { Card, Empty, NoMatches, PageHeader } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { plural } from '@/lib/base/text';
import { orNotFound, readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { surveyProject } from '@/lib/operations/projects/survey-project';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { gridQuery, projectRef } from '@/lib/pure/schemas/projects';

const ROWS = 100;

export async function generateMetadata({ params }: PageProps): Promise<Metadata> {
  return { title: (await params).project };
}

export default async function ProjectPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const { query, problem } = await readFilters(gridQuery, props);
  const { project, columns, needs, more, counts, items, nextCursor } = await orNotFound(
    projectRef,
    await props.params,
    async (ref) => ({ ...ref, ...(await surveyProject(store, user, { ...ref, ...query, limit: ROWS })) }),
  );
  const filtered = Boolean(query.search ?? query.show ?? query.cursor);
  return (
    <NeedsApproval needs={needs}>
      <PageHeader
        title={project}
        parent={['Clients', '/clients']}
        actions={<ProjectActions {...{ project, columns }} />}
      >
        {plural(columns.length, 'environment')}. Names that need a look come first.
      </PageHeader>
      {more && (
        <Notice tone="warn">
          A grid shows {LIMITS.environments} clients, and this project has more. The others are on the clients page.
        </Notice>
      )}
      {(counts.all > 0 || filtered) && (
        <FilterBar problem={problem}>
          <SearchFilter label="Search secret names" />
          <FindingFilter counts={counts} />
        </FilterBar>
      )}
      <Card>
        {items.length > 0 ? (
          <ProjectGrid columns={columns} rows={items} />
        ) : filtered ? (
          <NoMatches what="secret" clear={`/projects/${project}`} />
        ) : (
          <Empty title="No secrets yet">Add one here, or import a file on the page of one of its clients.</Empty>
        )}
        <Pager nextCursor={nextCursor} />
      </Card>
      <DraftBar />
    </NeedsApproval>
  );
}
