'use client';

import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { EditSeveral } from '@/components/changes/draft-bar';
import { HowToUse } from '@/components/command-line/how-to-use';
import { useNeedsApproval } from '@/components/proposals/approval';
import { AskForValue } from '@/components/proposals/ask-for-value';
import { ButtonLink } from '@/components/ui/button';
import { Opener } from '@/components/ui/dialog';
import type { Download } from '@/lib/doors/dashboard/request';
import { useClientRights } from './client-rights';
import { ExportSecrets } from './export-secrets';
import { SecretEditor } from './secret-editor';

export function ClientActions({
  client,
  filled,
  download,
}: {
  client: string;
  filled: boolean;
  download: Download;
}): ReactNode {
  const { may } = useClientRights();
  const edits = useNeedsApproval()(client) || may('write');
  const add = (
    <>
      <Plus /> Add a secret
    </>
  );
  return (
    <>
      {may('read') && <HowToUse client={client} download={download} />}
      {may('manage') && <ButtonLink href={`/keys?client=${client}&open=issue`}>Issue a key</ButtonLink>}
      {may('write') && <AskForValue client={client} />}
      {edits && <ButtonLink href={`/clients/${client}/import`}>Import</ButtonLink>}
      {may('read') && <ExportSecrets client={client} />}
      {edits && filled && <EditSeveral />}
      {edits && (
        <Opener variant="primary" label={add}>
          {(close) => <SecretEditor client={client} onClose={close} />}
        </Opener>
      )}
    </>
  );
}
