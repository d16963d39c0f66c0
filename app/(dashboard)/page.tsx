import type { ReactNode } from 'react';
import { requireUser } from '@/app/_server/session';
import { EventTable } from '@/components/audit/event-table';
import { Concerns } from '@/components/overview/concerns';
import { FirstSteps } from '@/components/overview/first-steps';
import { Figures } from '@/components/overview/figures';
import { ButtonLink } from '@/components/ui/button';
import { Card, PageHeader } from '@/components/ui/page';
import { getTotals } from '@/lib/overview/get-totals';
import { listConcerns } from '@/lib/overview/list-concerns';
import { listEvents } from '@/lib/review/list-events';

export const metadata = { title: 'Overview' };

export default async function OverviewPage(): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const [totals, concerns, events] = await Promise.all([
    getTotals(store, user),
    listConcerns(store, user),
    listEvents(store, user, { limit: 8 }),
  ]);
  const isNew = user.role === 'admin' && !totals.hasClientKey;
  const shown = isNew ? concerns.filter(({ urgent }) => urgent) : concerns;
  return (
    <>
      <PageHeader title="Overview" />
      {isNew ? <FirstSteps totals={totals} /> : <Figures totals={totals} />}
      {(!isNew || shown.length > 0) && <Concerns concerns={shown} />}
      <Card title="Latest events" actions={<ButtonLink href="/audit">Open the audit log</ButtonLink>}>
        <EventTable events={events.items} />
      </Card>
    </>
  );
}
