'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { Badge } from '@/components/ui/notice';
import { Card, Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { endSessionAction } from '@/lib/doors/dashboard/actions/account';
import type { SessionRecord } from '@/lib/operations/users/sessions';

// In this order, because each browser also names those after it.
const BROWSERS = { Edge: /Edg\//, Firefox: /Firefox\//, Chrome: /Chrome\//, Safari: /Safari\// };
const SYSTEMS = { iOS: /iPhone|iPad/, Android: /Android/, Windows: /Windows/, macOS: /Mac OS/, Linux: /Linux/ };

function deviceOf(userAgent: string): string {
  const names = [BROWSERS, SYSTEMS].flatMap(
    (known) => Object.entries(known).find(([, pattern]) => pattern.test(userAgent))?.[0] ?? [],
  );
  return names.join(' on ') || userAgent || 'Unknown';
}

export function Sessions({ sessions }: { sessions: SessionRecord[] }): ReactNode {
  const endSession = useAction(endSessionAction);
  return (
    <Card title="Sessions" description="A session ends after 4 idle hours, and after 7 days in any case.">
      <Table
        label="Sessions"
        columns={{ Browser: '', 'Signed in': 'w-36 max-sm:hidden', 'Last seen': 'w-28 sm:w-36', Actions: 'w-24' }}
      >
        {sessions.map(({ id, current, userAgent, ip, createdAt, lastSeenAt }) => (
          <tr key={id}>
            <td>
              <p className="truncate font-medium">{deviceOf(userAgent ?? '')}</p>
              <p className="text-muted truncate text-xs">{ip}</p>
            </td>
            <td className="text-muted max-sm:hidden">
              <Time value={createdAt} />
            </td>
            <td className="text-muted">
              <Time value={lastSeenAt} />
            </td>
            <td className="text-right">
              {current ? (
                <Badge tone="accent">This one</Badge>
              ) : (
                <ActionButton action={() => endSession({ id })}>End</ActionButton>
              )}
            </td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}
