import type { ReactNode } from 'react';
import { Logo } from '@/components/shell/logo';

export default function EntranceLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <main className="mx-auto grid max-w-md grid-cols-1 gap-6 px-4 py-10 sm:py-20">
      <Logo />
      <div className="bg-surface grid grid-cols-1 gap-4 rounded-xl border p-6 shadow-xs">{children}</div>
    </main>
  );
}
