import type { ReactNode } from 'react';
import { Card } from '@/components/ui/page';
import type { HeldAccess } from '@/lib/operations/access/list-grants';
import type { GrantSubject } from '@/lib/pure/schemas/access';
import { GiveAccess } from './give-access';
import { GrantList } from './grant-list';

interface Props {
  subject: string;
  name: string;
  access: HeldAccess;
  /** What they have without any grant. */
  otherwise: string;
  editable: boolean;
}

/** In the panel of a user, group or trust: what they can reach, and through what. */
export function AccessSection({ subject, name, access, otherwise, editable }: Props): ReactNode {
  return (
    <Card
      title="Access"
      description={access.grants.length === 0 && otherwise}
      actions={editable && <GiveAccess subject={subject} name={name} />}
    >
      {access.grants.length > 0 && (
        <GrantList access={access} of={subject.split(':')[0] as GrantSubject['kind']} removable={editable} />
      )}
    </Card>
  );
}
