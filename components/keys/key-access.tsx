import type { ReactNode } from 'react';
import { GiveAccess } from '@/components/access/give-access';
import { GrantList } from '@/components/access/grant-list';
import { Card } from '@/components/ui/page';
import type { HeldAccess } from '@/lib/operations/access/list-grants';
import type { KeyRecord } from '@/lib/pure/schemas/keys';

function withoutGrants({ tier, client, monitor }: KeyRecord): string {
  if (tier === 'admin') return 'An admin key may do everything.';
  return `It ${client ? `reads the client ${client}` : 'is bound to no client'}${monitor ? ', and may read /metrics' : ''}.`;
}

export function KeyAccess({
  apiKey,
  access,
  manageable,
}: {
  apiKey: KeyRecord;
  access: HeldAccess;
  manageable: boolean;
}): ReactNode {
  const { id, label, tier, status } = apiKey;
  if (status === 'revoked') return null;
  return (
    <Card
      title="Access"
      description={withoutGrants(apiKey)}
      actions={manageable && tier === 'client' && <GiveAccess subject={`key:${id}`} name={label} />}
    >
      {access.grants.length > 0 && <GrantList access={access} of="key" removable={manageable} />}
    </Card>
  );
}
