'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { useApproval, useNeedsApproval } from '@/components/proposals/approval';
import { sayProposed } from '@/components/proposals/say-proposed';
import { useAction } from '@/components/shell/use-action';
import { Button } from '@/components/ui/button';
import { AreaField, Choice, SelectField, Ticks } from '@/components/ui/fields';
import { Form, type Fields } from '@/components/ui/form';
import { Card } from '@/components/ui/page';
import { refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import { useHydrated } from '@/components/ui/use-hydrated';
import { formatByEnding } from '@/lib/base/file-ending';
import { proposalLink } from '@/lib/base/links';
import type { Result } from '@/lib/base/result';
import { plural } from '@/lib/base/text';
import { importSecretsAction } from '@/lib/doors/dashboard/actions/secrets';
import { isEnvFile, roleOf } from '@/lib/pure/formats/env-files';
import { IMPORT_TOO_LARGE, LIMITS } from '@/lib/pure/schemas/limits';
import type { ImportChoices, ImportFormat, ImportResult } from '@/lib/pure/schemas/secrets';
import { ChooseSet } from './choose-set';
import { FileTarget, takingDrops } from './file-target';
import { FilesForm } from './files-form';
import { ImportPreview } from './import-preview';
import { previewAgainIfStale } from './preview-again';

interface Upload extends ImportChoices {
  client: string;
  bytes: Uint8Array<ArrayBuffer>;
}

/** A file that has been read has a result, or sets to choose from, or both. */
interface Previewed {
  upload: Upload;
  result?: ImportResult;
  choices?: string[];
}

const FORMATS = Object.entries({
  '': 'Detect it',
  env: '.env',
  json: 'JSON',
  yaml: 'YAML',
  csv: 'CSV',
  properties: 'Java .properties',
});

export function ImportForm({ client, project }: { client: string; project: string }): ReactNode {
  const importSecrets = useAction(importSecretsAction);
  const router = useRouter();
  const hydrated = useHydrated();
  const [file, setFile] = useState<File>();
  const [previewed, setPreviewed] = useState<Previewed>();
  const [several, setSeveral] = useState<File[]>();
  const compared = previewed?.result;
  const approval = useApproval([client]);
  const proposes = approval.proposed.length > 0;
  const mustPropose = useNeedsApproval()(client);

  /** A `.env` that comes with its example is still one file for this client. */
  function choose(files: File[]): void {
    const withValues = files.filter(({ name }) => !isEnvFile(name) || !('skipped' in roleOf(name, project)));
    if (files.length > 1 && withValues.length !== 1) setSeveral(files);
    else setFile(withValues[0] ?? files[0]);
  }

  async function dryRun(upload: Upload): Promise<Result<Previewed>> {
    const result = await importSecrets({ ...upload, dryRun: true, propose: mustPropose });
    if (result.ok) return { ok: true, data: { upload, result: result.data, choices: previewed?.choices } };
    return result.choices ? { ok: true, data: { upload, choices: result.choices } } : result;
  }

  // A file goes as its bytes, so that the server sees its real encoding. The same bytes are then saved.
  async function preview(field: Fields): Promise<Result<Previewed>> {
    const content = file ?? new Blob([field('text')]);
    if (!file && !field('text').trim()) return refusal('Paste the text, or choose a file.', 'text');
    if (content.size > LIMITS.importBytes) return refusal(IMPORT_TOO_LARGE);
    const buffer = await content.arrayBuffer().catch(() => undefined);
    if (!buffer) return refusal('The file has changed or moved since it was chosen. Choose it again.');
    return dryRun({
      client,
      bytes: new Uint8Array(buffer),
      format: (field('format') as ImportFormat | '') || formatByEnding(file?.name ?? ''),
      plain: Boolean(field('plain')),
    });
  }

  async function save({ upload }: Previewed, shown: ImportResult, field: Fields): Promise<Result<ImportResult>> {
    const templates = shown.templates?.filter((name) => field(`template/${name}`));
    const markSettings = shown.settings?.filter((name) => field(`setting/${name}`));
    const result = await importSecrets({
      ...upload,
      ...approval.read(field),
      templates,
      markSettings,
      dryRun: false,
      expectedRevision: shown.comparedWith,
    });
    return previewAgainIfStale(result, () => dryRun(upload), setPreviewed);
  }

  function finish({ added, changed, proposal }: ImportResult): void {
    toast(proposes ? sayProposed([{ proposal }]) : `Imported ${plural(added.length + changed.length, 'secret')}.`);
    router.push(proposal ? proposalLink(proposal.id) : `/clients/${client}`);
  }

  if (several) return <FilesForm project={project} dropped={several} onCancel={() => setSeveral(undefined)} />;
  return (
    <Card padded>
      <fieldset hidden={Boolean(previewed)} disabled={!hydrated} className="min-w-0" {...takingDrops(choose)}>
        <Form
          submit="Preview"
          action={preview}
          onDone={setPreviewed}
          beside={file && <Button onClick={() => setFile(undefined)}>Paste instead</Button>}
        >
          <FileTarget label={file?.name ?? 'Drop a file here, or choose one'} onFiles={choose} />
          {!file && (
            <AreaField
              name="text"
              label="Or paste its text"
              rows={9}
              placeholder={'DATABASE_URL=postgresql://…\nSTRIPE_KEY=…'}
            />
          )}
          <div className="max-w-48">
            <SelectField name="format" label="Format" options={FORMATS} />
          </div>
          <details>
            <summary className="text-muted cursor-pointer">
              Exports of Kubernetes, Vault, AWS and other tools are recognised
            </summary>
            <div className="mt-2">
              <Choice
                name="plain"
                label="Recognise nothing"
                hint="Store every field of the file as it is, with nested names joined by __."
              />
            </div>
          </details>
        </Form>
      </fieldset>
      {previewed?.choices && !previewed.result && (
        <Form
          submit="Preview"
          beside={<Button onClick={() => setPreviewed(undefined)}>Back</Button>}
          action={(field) =>
            field('set') ? dryRun({ ...previewed.upload, set: field('set') }) : refusal('Choose a set.', 'set')
          }
          onDone={setPreviewed}
        >
          <ChooseSet choices={previewed.choices} />
        </Form>
      )}
      {compared && (
        <Form
          submit={approval.label(`Save ${plural(compared.added.length + compared.changed.length, 'secret')}`)}
          beside={
            <Button onClick={() => setPreviewed(previewed.choices && { ...previewed, result: undefined })}>Back</Button>
          }
          action={(field) => save(previewed, compared, field)}
          onDone={finish}
        >
          <ImportPreview result={compared} />
          {compared.templates && (
            <Ticks
              legend="These have ${NAME} of another secret in the file. Tick those to fill in when they are read."
              options={compared.templates.map((name) => ({
                name: `template/${name}`,
                label: `Make ${name} a template`,
                ticked: compared.untemplated?.includes(name),
                hint: compared.untemplated?.includes(name)
                  ? 'It is one now. Without the tick it becomes plain text.'
                  : undefined,
              }))}
            />
          )}
          {compared.settings && !proposes && (
            <Ticks
              legend="These look like settings. Tick those that need no change after a leak."
              options={compared.settings.map((name) => ({
                name: `setting/${name}`,
                label: `${name} is not sensitive`,
              }))}
            />
          )}
          {approval.fields}
        </Form>
      )}
    </Card>
  );
}
