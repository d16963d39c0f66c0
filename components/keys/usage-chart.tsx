import type { ReactNode } from 'react';
import { Bar } from '@/components/ui/bar';
import { Badge } from '@/components/ui/notice';
import { Card } from '@/components/ui/page';
import type { DayOfUse } from '@/lib/operations/keys/key-activity';

export function UsageChart({ days }: { days: DayOfUse[] }): ReactNode {
  const total = (kind: 'accepted' | 'refused'): string =>
    `${days.reduce((sum, day) => sum + day[kind], 0).toLocaleString('en-US')} ${kind}`;
  const most = Math.max(1, ...days.map(({ accepted, refused }) => accepted + refused));
  return (
    <Card title="Requests in the last 30 days" padded>
      <p className="flex gap-2">
        <Badge tone="accent">{total('accepted')}</Badge>
        <Badge tone="bad">{total('refused')}</Badge>
      </p>
      <div role="img" aria-label="Requests on each day" className="flex h-40 gap-0.5">
        {days.map(({ day, accepted, refused }) => (
          <div
            key={day}
            title={`${day}: ${accepted} accepted, ${refused} refused`}
            className="hover:bg-wash min-w-0 flex-1"
          >
            <Bar
              most={most}
              parts={[
                { count: accepted, className: 'fill-accent-solid' },
                { count: refused, className: 'fill-bad-solid' },
              ]}
            />
          </div>
        ))}
      </div>
      <p className="text-muted -mt-2 flex justify-between text-xs">
        <span>{days[0]?.day}</span>
        <span>Today, in UTC</span>
      </p>
    </Card>
  );
}
