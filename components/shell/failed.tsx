'use client';

import type { ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { PageHeader } from '@/components/ui/page';

export function Failed(): ReactNode {
  return (
    <PageHeader
      title="This page could not be loaded"
      actions={<Button onClick={() => location.reload()}>Try again</Button>}
    >
      The server or its database did not answer as it should. The server’s log has the cause.
    </PageHeader>
  );
}
