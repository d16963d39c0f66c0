import type { ReactNode } from 'react';
import { ButtonLink } from '@/components/ui/button';
import { PageHeader } from '@/components/ui/page';

export function NotFound(): ReactNode {
  return (
    <PageHeader title="Not found" actions={<ButtonLink href="/">Go to the overview</ButtonLink>}>
      There is nothing at this address. It may have been deleted, the link may be cut short, or you may not have access.
    </PageHeader>
  );
}
