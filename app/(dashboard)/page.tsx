import type { ReactNode } from 'react';
import { EventTable } from '@/components/audit/event-table';
import { Concerns } from '@/components/overview/concerns';
import { Figures } from '@/components/overview/figures';
import { FirstSteps } from '@/components/overview/first-steps';
import { ButtonLink } from '@/components/ui/button';
import { Card, PageHeader } from '@/components/ui/page';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listEvents } from '@/lib/operations/audit/list-events';
import { getTotals } from '@/lib/operations/overview/get-totals';
import { listConcerns } from '@/lib/operations/overview/list-concerns';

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
