'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { mayExportEventsAction } from '@/lib/doors/dashboard/actions/audit';
import { buttonClass } from '@/components/ui/button';
import { settle } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';

/** It asks first, or a browser would save a refusal as the file. Whoever may export the log may make every export. */
export function ExportLink({ href, children }: { href: string; children: ReactNode }): ReactNode {
  const mayExport = useAction(mayExportEventsAction);
  async function download(): Promise<void> {
    const result = await settle(() => mayExport(Object.fromEntries(new URL(href, location.href).searchParams)));
    if (result.ok) Object.assign(document.createElement('a'), { href, download: '' }).click();
    else toast(`Nothing was exported. ${result.message}`, 'bad');
  }
  return (
    <a
      download
      href={href}
      className={buttonClass()}
      onClick={(event) => {
        event.preventDefault();
        void download();
      }}
    >
      {children}
    </a>
  );
}
