'use client';

import type { ReactNode } from 'react';
import { useDraft } from '@/components/changes/draft';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { Link } from '@/components/ui/link';
import { Card, Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { toast } from '@/components/ui/toast';
import { secretLink } from '@/lib/base/links';
import type { Result } from '@/lib/base/result';
import { purgeSecretAction, undeleteSecretAction } from '@/lib/doors/dashboard/actions/secrets';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { IfEditable, Needs } from './client-rights';

export function DeletedSecrets({
  client,
  secrets,
}: {
  client: string;
  secrets: { name: string; deletedAt: string | null }[];
}): ReactNode {
  const undeleteSecret = useAction(undeleteSecretAction);
  const purgeSecret = useAction(purgeSecretAction);
  const draft = useDraft();
  async function bringBack(name: string): Promise<Result<string>> {
    if (draft.holds(client)) return draft.hold([{ do: 'bring back', client, name, expectedVersion: 0 }]);
    const result = await undeleteSecret({ client, name });
    return result.ok ? { ok: true, data: `Brought back ${name}.` } : result;
  }
  return (
    <Card
      title="Recently deleted"
      description={`Each can be brought back for ${LIMITS.restoreDays} days, and is then removed for good.`}
    >
      <Table label="Deleted secrets" columns={{ Name: '', Deleted: 'w-36 max-sm:hidden', Actions: 'w-48' }}>
        {secrets.map(({ name, deletedAt }) => (
          <tr key={name}>
            <td>
              <Link href={secretLink(client, name)} scroll={false} className="row-link block truncate">
                <code>{name}</code>
              </Link>
            </td>
            <td className="text-muted max-sm:hidden">
              <Time value={deletedAt} />
            </td>
            <td className="text-right">
              <IfEditable client={client}>
                <ActionButton
                  variant="quiet"
                  aria-label={`Bring back ${name}`}
                  action={() => bringBack(name)}
                  onDone={toast}
                >
                  Bring back
                </ActionButton>
                <Needs level="manage">
                  <FormDialog
                    button={{ label: 'Remove', variant: 'quiet', 'aria-label': `Remove ${name}` }}
                    title={`Remove ${name} for good?`}
                    description="All its versions go, and this cannot be undone. Backups made before now still hold them."
                    typed="remove"
                    submit="Remove for good"
                    variant="danger"
                    action={() => purgeSecret({ client, name })}
                    onDone={() => toast(`Removed ${name}.`)}
                  />
                </Needs>
              </IfEditable>
            </td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}
