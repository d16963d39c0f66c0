'use client';

import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { Card, Facts } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { confirmBackupAction } from '@/lib/doors/dashboard/actions/audit';
import type { Installation } from '@/lib/operations/overview/get-installation';

function describe(key: Installation['databaseKey']): ReactNode {
  if (!key) return 'None: only an encrypted SQLite file has one';
  return (
    <>
      <code className="block">{key.origin}</code>
      <span className="text-muted">
        Fingerprint <code>{key.fingerprint}</code>
      </span>
    </>
  );
}

export function KeyCustody({
  installation: { masterKey, databaseKey, masterKeyBackedUpAt },
}: {
  installation: Installation;
}): ReactNode {
  const confirmBackup = useAction(confirmBackupAction);
  const confirm = !masterKeyBackedUpAt && (
    <AdminOnly>
      <FormDialog
        button={{ label: 'I have backed it up', variant: 'primary' }}
        title="Is the master key backed up?"
        description={`Confirm only if a copy of the key from ${masterKey.origin} is kept away from this server and from the backups. If it is protected with a passphrase, keep that and the SSH key too.`}
        submit="Yes, it is backed up"
        action={() => confirmBackup(undefined)}
      />
    </AdminOnly>
  );
  return (
    <Card
      title="Keys"
      description="Copy the master key into a password manager. If it is lost, so is every secret and every backup."
      actions={confirm}
      padded
    >
      <Facts
        facts={{
          'Master key': describe(masterKey),
          'Its backup': masterKeyBackedUpAt ? (
            <>
              Confirmed <Time value={masterKeyBackedUpAt} />
            </>
          ) : (
            'Not confirmed'
          ),
          'Database key': describe(databaseKey),
        }}
      />
    </Card>
  );
}
