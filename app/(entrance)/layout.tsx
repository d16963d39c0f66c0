import { connection } from 'next/server';
import type { ReactNode } from 'react';
import { PausedNotice } from '@/components/resume/paused-notice';
import { Logo } from '@/components/shell/logo';
import { sharedStore } from '@/lib/doors/dashboard/shared-store';
import { readPause } from '@/lib/store/pause';

export default async function EntranceLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  await connection();
  return (
    <main className="mx-auto grid max-w-md grid-cols-1 gap-6 px-4 py-10 sm:py-20">
      <Logo />
      {(await readPause(sharedStore().db)) && <PausedNotice />}
      <div className="bg-surface grid grid-cols-1 gap-4 rounded-xl border p-6 shadow-xs">{children}</div>
    </main>
  );
}
