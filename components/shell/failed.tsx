'use client';

import type { ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { PageHeader } from '@/components/ui/page';

/** It tries again without loading the browser's page anew, which would lose unsaved edits. */
export function Failed({ retry }: { retry: () => void }): ReactNode {
  return (
    <PageHeader title="This page could not be loaded" actions={<Button onClick={retry}>Try again</Button>}>
      The server or its database did not answer as it should. The server’s log has the cause.
    </PageHeader>
  );
}
