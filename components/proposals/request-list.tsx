'use client';

import type { ReactNode } from 'react';
import { IfMay } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { Card } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { toast } from '@/components/ui/toast';
import { someNames } from '@/lib/base/text';
import { deleteRequestAction } from '@/lib/doors/dashboard/actions/proposals';
import type { RequestRecord } from '@/lib/pure/schemas/requests';

export function RequestList({ requests }: { requests: RequestRecord[] }): ReactNode {
  const deleteRequest = useAction(deleteRequestAction);
  return (
    <Card title="Requests" description="Links that have been sent out and not used yet.">
      <ul className="divide-y">
        {requests.map(({ id, client, names, createdBy, expiresAt }) => (
          <li key={id} className="flex flex-wrap items-center gap-x-3 gap-y-2 px-4 py-3">
            <div className="min-w-0 flex-1 basis-52 wrap-anywhere">
              <p className="font-medium">
                {client}: <code>{someNames(names)}</code>
              </p>
              <p className="text-muted">
                Asked by <bdi>{createdBy}</bdi>. It expires <Time value={expiresAt} />.
              </p>
            </div>
            <IfMay action="request.delete">
              <ActionButton action={() => deleteRequest({ id })} onDone={() => toast('The link no longer works.')}>
                End the link
              </ActionButton>
            </IfMay>
          </li>
        ))}
      </ul>
    </Card>
  );
}
