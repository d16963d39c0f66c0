'use client';

import { useRouter } from 'next/navigation';
import { useEffect, useTransition } from 'react';

export function answers(path: '/healthz' | '/readyz'): Promise<boolean> {
  return fetch(path, { cache: 'no-store' }).then(
    ({ ok }) => ok,
    () => false,
  );
}

/** Draws the page again and again while it is shown. It asks first, because Next leaves the page when a refresh fails. */
export function Live({ every, onAsked }: { every: number; onAsked?: (answered: boolean) => void }): null {
  const router = useRouter();
  const [refreshing, startRefresh] = useTransition();
  useEffect(() => {
    if (refreshing) return;
    async function refresh(): Promise<void> {
      if (document.hidden) return;
      const answered = await answers('/readyz');
      onAsked?.(answered);
      if (answered) startRefresh(() => router.refresh());
    }
    const timer = setInterval(() => void refresh(), every);
    return () => clearInterval(timer);
  }, [every, onAsked, refreshing, router]);
  return null;
}
