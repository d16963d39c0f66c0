'use client';

import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { ButtonLink } from '@/components/ui/button';
import { Opener } from '@/components/ui/dialog';
import { ExportSecrets } from './export-secrets';
import { SecretEditor } from './secret-editor';

export function ClientActions({ client }: { client: string }): ReactNode {
  const add = (
    <>
      <Plus /> Add a secret
    </>
  );
  return (
    <AdminOnly>
      <ButtonLink href={`/keys?client=${client}&open=issue`}>Issue a key</ButtonLink>
      <ButtonLink href={`/clients/${client}/import`}>Import</ButtonLink>
      <ExportSecrets client={client} />
      <Opener variant="primary" label={add}>
        {(close) => <SecretEditor client={client} onClose={close} />}
      </Opener>
    </AdminOnly>
  );
}
