'use client';

import type { ReactNode } from 'react';
import { Bar } from '@/components/ui/bar';
import { Link } from '@/components/ui/link';
import { exactTime, Time } from '@/components/ui/time';
import { useHydrated } from '@/components/ui/use-hydrated';
import { useQuery } from '@/components/ui/use-query';
import { plural } from '@/lib/base/text';
import type { EventBar } from '@/lib/operations/audit/chart-events';

/** Each bar that has events is a link to its own stretch of time. */
export function EventChart({ bars }: { bars: EventBar[] }): ReactNode {
  const query = useQuery();
  const hydrated = useHydrated();
  const first = bars[0];
  const last = bars.at(-1);
  if (!first || !last) return null;
  const most = Math.max(1, ...bars.map(({ count }) => count));
  return (
    <div role="group" aria-label="Events over time" className="border-b px-4 pt-4 pb-2">
      <div className="flex h-16 gap-0.5 sm:gap-1">
        {bars.map(({ from, to, count, capped }) => {
          const bar = <Bar most={most} parts={[{ count, className: 'fill-accent-solid' }]} />;
          const label = `${capped ? 'At least ' : ''}${plural(count, 'event')} from ${hydrated ? exactTime(from) : from}`;
          return count === 0 ? (
            <span key={from} className="min-w-0 flex-1">
              {bar}
            </span>
          ) : (
            <Link
              key={from}
              href={query.hrefWith({ from, to, cursor: undefined })}
              scroll={false}
              aria-label={label}
              title={label}
              className="hover:bg-wash min-w-0 flex-1"
            >
              {bar}
            </Link>
          );
        })}
      </div>
      <p className="text-muted mt-1 flex justify-between text-xs">
        <Time value={first.from} />
        <span className="max-sm:hidden">Choose a bar to narrow the range</span>
        <Time value={last.to} />
      </p>
    </div>
  );
}
