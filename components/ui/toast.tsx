'use client';

import { CircleAlert, CircleCheck } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';

interface Toast {
  message: string;
  tone: 'good' | 'bad';
}

let show: ((toast: Toast) => void) | undefined;

export function toast(message: string, tone: Toast['tone'] = 'good'): void {
  show?.({ message, tone });
}

export function Toasts(): ReactNode {
  const [shown, setShown] = useState<Toast>();
  useEffect(() => {
    show = setShown;
    const timer = setTimeout(() => setShown(undefined), shown?.tone === 'bad' ? 10_000 : 4_000);
    return () => clearTimeout(timer);
  }, [shown]);
  return (
    <div
      role="status"
      aria-live="polite"
      className="pointer-events-none fixed inset-x-4 bottom-4 z-50 flex justify-center"
    >
      {shown && (
        <p className="bg-surface flex max-w-lg gap-2 rounded-lg border px-3.5 py-2.5 shadow-lg [&_svg]:mt-0.5 [&_svg]:size-4 [&_svg]:shrink-0">
          {shown.tone === 'good' ? <CircleCheck className="text-good" /> : <CircleAlert className="text-bad" />}
          <span className="min-w-0">{shown.message}</span>
        </p>
      )}
    </div>
  );
}
