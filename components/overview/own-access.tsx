import type { ReactNode } from 'react';
import { GrantList } from '@/components/access/grant-list';
import { ButtonLink } from '@/components/ui/button';
import { Card, Empty } from '@/components/ui/page';
import type { HeldAccess } from '@/lib/operations/access/list-grants';

export function OwnAccess({ access }: { access: HeldAccess }): ReactNode {
  if (access.grants.length === 0)
    return (
      <Card>
        <Empty title="You have no access yet">
          Ask an admin for access to the clients that you work on. They then appear here.
        </Empty>
      </Card>
    );
  return (
    <Card title="Your access" actions={<ButtonLink href="/clients">Open your clients</ButtonLink>}>
      <GrantList access={access} of="user" />
    </Card>
  );
}
