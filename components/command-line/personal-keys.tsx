'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { Modal, Opener } from '@/components/ui/dialog';
import { Badge } from '@/components/ui/notice';
import { Card, Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { describeLoan } from '@/lib/base/text';
import { endPersonalKeyAction } from '@/lib/doors/dashboard/actions/account';
import type { Download } from '@/lib/doors/dashboard/request';
import type { PersonalKeyRecord } from '@/lib/operations/logins/list-personal-keys';
import { installLine, loginLine, PATH_HINT } from './recipes';
import { Steps } from './steps';

export function PersonalKeys({ keys, download }: { keys: PersonalKeyRecord[]; download: Download }): ReactNode {
  const endKey = useAction(endPersonalKeyAction);
  const setUp = (
    <Opener label="Set up a machine">
      {(close) => (
        <Modal title="Set up a machine" description="It needs Node 20.19 or later, and no browser." onClose={close}>
          <Steps
            steps={[
              ['Install the command', installLine(download)],
              ['Log in', loginLine(download)],
            ]}
          />
          <p className="text-muted text-xs">{PATH_HINT}</p>
        </Modal>
      )}
    </Opener>
  );
  return (
    <Card
      title="Personal keys"
      description="Each lets a command line act as you for 30 days, on secrets only."
      actions={setUp}
    >
      {keys.length > 0 && (
        <Table
          label="Personal keys"
          columns={{ Machine: '', Expires: 'w-36 max-sm:hidden', 'Last used': 'w-28 sm:w-36', Actions: 'w-24' }}
        >
          {keys.map(({ id, machine, ip, expiresAt, lastUsedAt, loan }) => (
            <tr key={id}>
              <td>
                <p className="truncate font-medium">
                  {loan && <Badge tone="accent">Lent</Badge>} {machine}
                </p>
                <p className={loan ? 'text-muted text-xs' : 'text-muted truncate text-xs'}>
                  {loan ? `${describeLoan(loan)} · ${ip}` : ip}
                </p>
              </td>
              <td className="text-muted max-sm:hidden">
                <Time value={expiresAt} />
              </td>
              <td className="text-muted">
                <Time value={lastUsedAt} />
              </td>
              <td className="text-right">
                <ActionButton aria-label={`End the key of ${machine}`} action={() => endKey({ id })}>
                  End
                </ActionButton>
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}
