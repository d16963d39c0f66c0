'use client';

import type { ReactNode } from 'react';
import { Failed } from '@/components/shell/failed';

export default function ErrorPage({ retry }: { retry: () => void }): ReactNode {
  return (
    <main className="mx-auto max-w-lg px-4 py-24">
      <Failed retry={retry} />
    </main>
  );
}
