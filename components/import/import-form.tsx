'use client';

import { FileUp } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { Button } from '@/components/ui/button';
import { AreaField, SelectField } from '@/components/ui/fields';
import { Form, type Fields } from '@/components/ui/form';
import { Card } from '@/components/ui/page';
import { refusal, type Result } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import { useHydrated } from '@/components/ui/use-hydrated';
import { plural } from '@/lib/base/text';
import { IMPORT_TOO_LARGE, LIMITS } from '@/lib/schemas/limits';
import type { ImportFormat, ImportResult } from '@/lib/schemas/secrets';
import { ImportPreview } from './import-preview';

interface Previewed {
  source: { client: string; bytes: Uint8Array<ArrayBuffer>; format: ImportFormat | undefined };
  result: ImportResult;
}

const FORMATS = Object.entries({ '': 'Detect it', env: '.env', json: 'JSON', yaml: 'YAML', csv: 'CSV' });

export function ImportForm({ client }: { client: string }): ReactNode {
  const { importSecretsAction } = useDashboard();
  const [router, hydrated] = [useRouter(), useHydrated()];
  const [file, setFile] = useState<File>();
  const [previewed, setPreviewed] = useState<Previewed>();

  // A file goes as its bytes, so that the server sees its real encoding. The same bytes are then saved.
  async function preview(field: Fields): Promise<Result<Previewed>> {
    const content = file ?? new Blob([field('text')]);
    if (!file && !field('text').trim()) return refusal('Paste the text, or choose a file.', 'text');
    if (content.size > LIMITS.importBytes) return refusal(IMPORT_TOO_LARGE);
    const buffer = await content.arrayBuffer().catch(() => undefined);
    if (!buffer) return refusal('The file has changed or moved since it was chosen. Choose it again.');
    const source = {
      client,
      bytes: new Uint8Array(buffer),
      format: (field('format') || undefined) as ImportFormat | undefined,
    };
    const result = await importSecretsAction({ ...source, dryRun: true });
    return result.ok ? { ok: true, data: { source, result: result.data } } : result;
  }

  function finish({ added, changed }: ImportResult): void {
    toast(`Imported ${plural(added.length + changed.length, 'secret')}.`);
    router.push(`/clients/${client}`);
  }

  return (
    <Card padded>
      <fieldset
        hidden={Boolean(previewed)}
        disabled={!hydrated}
        className="min-w-0"
        onDragOver={(event) => event.preventDefault()}
        onDrop={(event) => {
          if (!event.dataTransfer.files[0]) return;
          event.preventDefault();
          setFile(event.dataTransfer.files[0]);
        }}
      >
        <Form
          submit="Preview"
          action={preview}
          onDone={setPreviewed}
          beside={file && <Button onClick={() => setFile(undefined)}>Paste instead</Button>}
        >
          <label className="border-edge hover:bg-canvas has-focus-visible:outline-accent grid cursor-pointer justify-items-center gap-1 rounded-lg border border-dashed p-6 text-center has-focus-visible:outline-2">
            <FileUp className="text-muted size-5" />
            <span className="font-medium wrap-anywhere">{file ? file.name : 'Drop a file here, or choose one'}</span>
            <input
              type="file"
              className="sr-only"
              onClick={(event) => (event.currentTarget.value = '')}
              onChange={(event) => setFile(event.target.files?.[0])}
            />
          </label>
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
        </Form>
      </fieldset>
      {previewed && (
        <Form
          submit={`Save ${plural(previewed.result.added.length + previewed.result.changed.length, 'secret')}`}
          beside={<Button onClick={() => setPreviewed(undefined)}>Back</Button>}
          action={() => importSecretsAction({ ...previewed.source, dryRun: false })}
          onDone={finish}
        >
          <ImportPreview result={previewed.result} />
        </Form>
      )}
    </Card>
  );
}
