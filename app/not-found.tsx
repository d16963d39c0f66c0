import type { ReactNode } from 'react';
import { NotFound } from '@/components/shell/not-found';

export default function NotFoundPage(): ReactNode {
  return (
    <main className="mx-auto max-w-lg px-4 py-24">
      <NotFound />
    </main>
  );
}
