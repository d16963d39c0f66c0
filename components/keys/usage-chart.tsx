import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/notice';
import { Card } from '@/components/ui/page';
import type { DayOfUse } from '@/lib/operations/keys/key-activity';
import { DayBars, totalOf } from './day-bars';

export function UsageChart({ days }: { days: DayOfUse[] }): ReactNode {
  return (
    <Card title="Requests in the last 30 days" padded>
      <p className="flex gap-2">
        <Badge tone="accent">{totalOf(days, 'accepted')}</Badge>
        <Badge tone="bad">{totalOf(days, 'refused')}</Badge>
      </p>
      <DayBars
        label="Requests on each day"
        days={days}
        fills={{ accepted: 'fill-accent-solid', refused: 'fill-bad-solid' }}
      />
    </Card>
  );
}
