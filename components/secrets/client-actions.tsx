'use client';

import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { AdminOnly, useDashboard } from '@/components/shell/dashboard-context';
import { ButtonLink } from '@/components/ui/button';
import { FormDialog, Opener } from '@/components/ui/dialog';
import { SelectField } from '@/components/ui/fields';
import type { SecretsFile } from '@/lib/formats/write-file';
import type { ExportFormat } from '@/lib/schemas/secrets';
import { SecretEditor } from './secret-editor';

const FORMATS: Record<ExportFormat, string> = {
  env: '.env',
  json: 'JSON',
  shell: 'Shell script',
  yaml: 'YAML',
  k8s: 'Kubernetes Secret',
};

function download({ fileName, plaintext }: SecretsFile): void {
  // With a text type, a browser would add .txt to the name.
  const href = URL.createObjectURL(new Blob([plaintext], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

export function ClientActions({ client }: { client: string }): ReactNode {
  const { exportPlaintextAction } = useDashboard();
  const add = (
    <>
      <Plus /> Add a secret
    </>
  );
  return (
    <AdminOnly>
      <ButtonLink href={`/keys?client=${client}&open=issue`}>Issue a key</ButtonLink>
      <ButtonLink href={`/clients/${client}/import`}>Import</ButtonLink>
      <FormDialog
        button={{ label: 'Export' }}
        title={`Export ${client}`}
        description="The file holds every value in plain text. The audit log records each as read by you."
        submit="Download"
        action={(field) => exportPlaintextAction({ client, format: field('format') as ExportFormat })}
        onDone={download}
      >
        <SelectField name="format" label="Format" options={Object.entries(FORMATS)} />
      </FormDialog>
      <Opener variant="primary" label={add}>
        {(close) => <SecretEditor client={client} onClose={close} />}
      </Opener>
    </AdminOnly>
  );
}
