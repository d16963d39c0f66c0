'use client';

import { useSyncExternalStore, type ReactNode } from 'react';
import { DAY, HOUR, MINUTE, SECOND } from '@/lib/base/time';
import { useHydrated } from './use-hydrated';

const TICK = 10 * SECOND;
const UNITS = [
  ['year', 365 * DAY],
  ['month', 30 * DAY],
  ['day', DAY],
  ['hour', HOUR],
  ['minute', MINUTE],
] as const;
const words = new Intl.RelativeTimeFormat('en');

function relative(time: number, now: number): string {
  const distance = time - now;
  const unit = UNITS.find(([, length]) => Math.abs(distance) >= 0.97 * length);
  if (!unit) return distance > 0 ? 'in under a minute' : 'just now';
  return words.format(Math.round(distance / unit[1]), unit[0]);
}

export function exactTime(value: string): string {
  return new Date(value).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'long' });
}

function everyTick(onTick: () => void): () => void {
  const timer = setInterval(onTick, TICK);
  return () => clearInterval(timer);
}

const thisTick = (): number => Math.ceil(Date.now() / TICK) * TICK;

/** Relative, with the exact time in the browser's own zone a hover away. */
export function Time({ value, otherwise = 'never' }: { value: string | null; otherwise?: string }): ReactNode {
  const now = useSyncExternalStore(everyTick, thisTick, () => undefined);
  if (!value) return otherwise;
  return (
    // The key makes React draw it again once hydrated, whatever the server's clock made of it.
    <time
      key={now ? 'browser' : 'server'}
      dateTime={value}
      title={now ? exactTime(value) : undefined}
      className="relative"
      suppressHydrationWarning
    >
      {relative(Date.parse(value), now ?? thisTick())}
    </time>
  );
}

/** For a moment that someone has to compare with their own records. The server knows only UTC. */
export function ExactTime({ value }: { value: string }): ReactNode {
  return <time dateTime={value}>{useHydrated() ? exactTime(value) : value}</time>;
}

export const exactTimeOrNever = (value: string | null): string => (value ? exactTime(value) : 'never');

/** As `2031-05-17`, in the browser's zone. */
export const localToday = (): string => toLocalInput(new Date().toISOString()).slice(0, 10);

/** As `2031-05-17T09:30`, in the browser's zone. */
export function toLocalInput(value: string | null): string {
  const time = new Date(value ?? NaN);
  return Number.isNaN(time.getTime())
    ? ''
    : new Date(time.getTime() - time.getTimezoneOffset() * MINUTE).toISOString().slice(0, 16);
}
