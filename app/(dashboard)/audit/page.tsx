import type { ReactNode } from 'react';
import { AuditActions } from '@/components/audit/audit-actions';
import { AuditFilters } from '@/components/audit/audit-filters';
import { EventChart } from '@/components/audit/event-chart';
import { EventTable } from '@/components/audit/event-table';
import { Archived, NoEvents } from '@/components/audit/log-gaps';
import { ReviewStatus } from '@/components/audit/review-status';
import { Card, PageHeader } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { chartEvents } from '@/lib/operations/audit/chart-events';
import { explainGaps } from '@/lib/operations/audit/explain-gaps';
import { listLines } from '@/lib/operations/audit/list-lines';
import { getReviewState } from '@/lib/operations/audit/mark-reviewed';
import { listUsers } from '@/lib/operations/users/list-users';
import { auditPageQuery } from '@/lib/pure/schemas/audit';

export const metadata = { title: 'Audit log' };

/** A member gets the histories of the clients that they manage. The chart, the review and the chain are about the whole log. */
export default async function AuditPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('audit.view');
  const { query, problem } = await readFilters(auditPageQuery, props);
  const [page, [bars, review, users]] = await Promise.all([
    listLines(store, user, query),
    user.role === 'member'
      ? ([undefined, undefined, undefined] as const)
      : Promise.all([chartEvents(store, user, query), getReviewState(store, user), listUsers(store, user)]),
  ]);
  const gaps = page.nextCursor ? {} : await explainGaps(store, user, query, page.items.length === 0);
  const actors = Object.fromEntries<string>(
    users?.map(({ email, name }) => [`user:${email}`, name]) ??
      page.items.map(({ actor, actorName }) => [actor, actorName ?? actor]),
  );
  if (query.actor) actors[query.actor] ??= page.items[0]?.actorName ?? query.actor;
  return (
    <>
      <PageHeader title="Audit log" actions={review && <AuditActions />}>
        {review
          ? 'Who did what. Each event is signed together with the one before it.'
          : 'Who did what in the clients that you manage.'}
      </PageHeader>
      {review && <ReviewStatus review={review} />}
      <AuditFilters actors={actors} actions={[...store.actions.keys()].sort()} problem={problem} />
      <Card>
        {page.items.length > 0 ? (
          <>
            {bars && <EventChart bars={bars} />}
            <EventTable events={page.items} reviewedSeq={review?.reviewedSeq} />
          </>
        ) : (
          <NoEvents gaps={gaps} filtered={Object.keys(query).length > 1} />
        )}
        <Pager nextCursor={page.nextCursor} />
      </Card>
      {gaps.archivedBefore && <Archived before={gaps.archivedBefore} filter={query} />}
    </>
  );
}
