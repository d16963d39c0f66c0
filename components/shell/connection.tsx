'use client';

import { useEffect, useState, type ReactNode } from 'react';
import { answers } from '@/components/ui/live';
import { SECOND } from '@/lib/base/time';

/** Says when the server has gone away, and holds links meanwhile: following one would end on the browser's error page. */
export function Connection(): ReactNode {
  const [away, setAway] = useState(false);
  useEffect(() => {
    function check(): void {
      if (!document.hidden) void answers('/healthz').then((ok) => setAway(!ok));
    }
    function hold(event: MouseEvent): void {
      if (away && (event.target as Element).closest('a[href]')) event.preventDefault();
    }
    const timer = setInterval(check, (away ? 1 : 4) * SECOND);
    addEventListener('focus', check);
    addEventListener('click', hold, true);
    return () => {
      clearInterval(timer);
      removeEventListener('focus', check);
      removeEventListener('click', hold, true);
    };
  }, [away]);
  return (
    away && (
      <p
        role="alert"
        className="bg-bad-wash text-bad fixed inset-x-0 top-0 z-50 px-4 py-2 text-center font-medium shadow"
      >
        The server is not answering. This page keeps what you typed, and goes on when the server is back.
      </p>
    )
  );
}
