import type { ReactNode } from 'react';
import { Bar } from '@/components/ui/bar';

/** A bar for each day. `fills` gives each kind of count its class, from the bottom up. */
export function DayBars<Kind extends string>({
  label,
  days,
  fills,
}: {
  label: string;
  days: NoInfer<Record<Kind, number> & { day: string }>[];
  fills: Record<Kind, string>;
}): ReactNode {
  const kinds = Object.keys(fills) as Kind[];
  const most = Math.max(1, ...days.map((counts) => kinds.reduce((sum, kind) => sum + counts[kind], 0)));
  return (
    <>
      <div role="img" aria-label={label} className="flex h-40 gap-0.5">
        {days.map((counts) => (
          <div
            key={counts.day}
            title={`${counts.day}: ${kinds.map((kind) => totalOf([counts], kind)).join(', ')}`}
            className="hover:bg-wash min-w-0 flex-1"
          >
            <Bar most={most} parts={kinds.map((kind) => ({ count: counts[kind], className: fills[kind] }))} />
          </div>
        ))}
      </div>
      <p className="text-muted -mt-2 flex justify-between text-xs">
        <span>{days[0]?.day}</span>
        <span>Today, in UTC</span>
      </p>
    </>
  );
}

/** Such as "1,200 accepted". */
export function totalOf<Kind extends string>(days: Record<Kind, number>[], kind: Kind): string {
  return `${days.reduce((sum, day) => sum + day[kind], 0).toLocaleString('en-US')} ${kind}`;
}
