import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { Button } from '@/components/ui/button';
import { FormDialog, Modal } from '@/components/ui/dialog';
import { SelectField } from '@/components/ui/fields';
import { Notice } from '@/components/ui/notice';
import { exportPlaintextAction } from '@/lib/doors/dashboard/actions/secrets';
import type { SecretsFile } from '@/lib/operations/fetching/export-secrets';
import type { ExportFormat } from '@/lib/pure/schemas/secrets';

const FORMATS: Record<ExportFormat, string> = {
  env: '.env',
  json: 'JSON',
  shell: 'Shell script',
  yaml: 'YAML',
  k8s: 'Kubernetes Secret',
  docker: 'Docker --env-file',
  systemd: 'systemd EnvironmentFile',
};

function download({ fileName, plaintext }: SecretsFile): void {
  // With a text type, a browser would add .txt to the name.
  const href = URL.createObjectURL(new Blob([plaintext], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

export function ExportSecrets({ client }: { client: string }): ReactNode {
  const exportPlaintext = useAction(exportPlaintextAction);
  const [warned, setWarned] = useState<Omit<SecretsFile, 'plaintext' | 'contentType'>>();
  const close = (): void => setWarned(undefined);
  return (
    <>
      <FormDialog
        button={{ label: 'Export' }}
        title={`Export ${client}`}
        description="The file holds every value in plain text. The audit log records each as read by you."
        submit="Download"
        action={(field) => exportPlaintext({ client, format: field('format') as ExportFormat })}
        onDone={(file) => {
          download(file);
          if (file.warning) setWarned({ fileName: file.fileName, warning: file.warning });
        }}
      >
        <SelectField name="format" label="Format" options={Object.entries(FORMATS)} />
      </FormDialog>
      {warned && (
        <Modal title={`Before you use ${warned.fileName}`} description="The file has been downloaded." onClose={close}>
          <Notice tone="warn">{warned.warning}</Notice>
          <Button className="justify-self-end" onClick={close}>
            Done
          </Button>
        </Modal>
      )}
    </>
  );
}
