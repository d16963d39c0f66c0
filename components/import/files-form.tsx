'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { useApproval } from '@/components/proposals/approval';
import { useAction } from '@/components/shell/use-action';
import { Button } from '@/components/ui/button';
import { TextField } from '@/components/ui/fields';
import { Form, type Fields } from '@/components/ui/form';
import { Card } from '@/components/ui/page';
import { refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import { useHydrated } from '@/components/ui/use-hydrated';
import type { Result } from '@/lib/base/result';
import { plural } from '@/lib/base/text';
import { importFilesAction } from '@/lib/doors/dashboard/actions/projects';
import type { ApprovalNeeds } from '@/lib/operations/protection/approval-needs';
import { roleOf } from '@/lib/pure/formats/env-files';
import type { FilesPlan } from '@/lib/pure/schemas/file-imports';
import { FILES_TOO_LARGE, LIMITS } from '@/lib/pure/schemas/limits';
import { FileTarget, takingDrops } from './file-target';
import { FilesPlanView } from './files-plan';
import { previewAgainIfStale } from './preview-again';

interface Upload {
  project: string;
  environment: string;
  files: { name: string; bytes: Uint8Array<ArrayBuffer> }[];
}

interface Previewed {
  upload: Upload;
  plan: FilesPlan;
}

interface Props {
  project?: string;
  /** Those that were dropped on the page of one client. */
  dropped?: File[];
  onCancel?: () => void;
}

/** Several files, each for one environment of a project. */
export function FilesForm({ project: suggested, dropped = [], onCancel }: Props): ReactNode {
  const importFiles = useAction(importFilesAction);
  const router = useRouter();
  const hydrated = useHydrated();
  const [files, setFiles] = useState(dropped);
  const [previewed, setPreviewed] = useState<Previewed>();
  const environments =
    previewed?.plan.environments.filter(({ added, changed }) => added.length + changed.length > 0) ?? [];
  const needs = environments.flatMap(({ client, proposed }): ApprovalNeeds => (proposed ? [[client, proposed]] : []));
  const approval = useApproval(
    environments.map(({ client }) => client),
    { needs, plain: true },
  );

  async function dryRun(upload: Upload): Promise<Result<Previewed>> {
    const result = await importFiles({ ...upload, dryRun: true, propose: true });
    return result.ok ? { ok: true, data: { upload, plan: result.data } } : result;
  }

  async function preview(field: Fields): Promise<Result<Previewed>> {
    if (files.length === 0) return refusal('Choose the files.');
    const project = field('project').trim().toLowerCase();
    // Of a file that is skipped, only the name leaves this machine.
    const contents = files.map((file) => ('skipped' in roleOf(file.name, project) ? new Blob() : file));
    if (contents.reduce((sum, { size }) => sum + size, 0) > LIMITS.importFilesBytes) return refusal(FILES_TOO_LARGE);
    const buffers = await Promise.all(contents.map((content) => content.arrayBuffer())).catch(() => undefined);
    if (!buffers) return refusal('A file has changed or moved since it was chosen, or is a folder. Choose them again.');
    return dryRun({
      project,
      environment: field('environment').trim(),
      files: buffers.map((buffer, at) => ({ name: files[at]?.name ?? '', bytes: new Uint8Array(buffer) })),
    });
  }

  async function save({ upload, plan }: Previewed, field: Fields): Promise<Result<FilesPlan>> {
    const consent = approval.read(field);
    const result = await importFiles({
      ...upload,
      // Where nothing would change there is nothing to approve, and maybe no right to write.
      propose: !('override' in consent),
      ...consent,
      personal: Boolean(field('personal')),
      templates: Boolean(field('templates')),
      markSettings: Boolean(field('settings')),
      expectedRevisions: Object.fromEntries(
        plan.environments.map(({ client, comparedWith }) => [client, comparedWith]),
      ),
    });
    return previewAgainIfStale(result, () => dryRun(upload), setPreviewed);
  }

  function finish(project: string, plan: FilesPlan): void {
    const stored = [...plan.environments.filter((one) => !one.proposed), ...plan.personal.filter((one) => one.stored)];
    const proposed = plan.environments.filter(({ proposal }) => proposal);
    const imported = `Imported ${plural(stored.flatMap(({ added, changed }) => [...added, ...changed]).length, 'value')}.`;
    toast(proposed.length > 0 ? `${imported} The rest waits for approval.` : imported);
    router.push(proposed.length > 0 ? '/proposals' : stored.length > 0 ? `/projects/${project}` : '/clients');
  }

  return (
    <Card padded>
      <fieldset hidden={Boolean(previewed)} disabled={!hydrated} className="min-w-0" {...takingDrops(setFiles)}>
        <Form
          submit="Preview"
          action={preview}
          onDone={setPreviewed}
          beside={onCancel && <Button onClick={onCancel}>Import one file instead</Button>}
        >
          <FileTarget
            label={files.map(({ name }) => name).join(', ') || 'Drop the files here, or choose them'}
            onFiles={setFiles}
          />
          <p className="text-muted">
            Each file goes into the client of the environment that it is named for, such as <code>.env.production</code>{' '}
            into <code>{suggested ?? 'shop'}-production</code>. Clients are created as needed, and example files are
            skipped.
          </p>
          <div className="grid max-w-xl grid-cols-1 gap-4 sm:grid-cols-2">
            <TextField name="project" label="Project" defaultValue={suggested} placeholder="shop" />
            <TextField name="environment" label="Environment of the plain .env" defaultValue="development" />
          </div>
        </Form>
      </fieldset>
      {previewed && (
        <Form
          submit={approval.label('Import')}
          beside={<Button onClick={() => setPreviewed(undefined)}>Back</Button>}
          action={(field) => save(previewed, field)}
          onDone={(plan) => finish(previewed.upload.project, plan)}
        >
          <FilesPlanView plan={previewed.plan} />
          {approval.fields}
        </Form>
      )}
    </Card>
  );
}
