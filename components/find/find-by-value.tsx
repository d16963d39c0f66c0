'use client';

import { type ReactNode, useState } from 'react';
import { IfMay } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ButtonLink } from '@/components/ui/button';
import { Modal } from '@/components/ui/dialog';
import { AreaField, TextField } from '@/components/ui/fields';
import { type Fields, Form } from '@/components/ui/form';
import { LinkedOpener } from '@/components/ui/linked-opener';
import { Notice } from '@/components/ui/notice';
import { refusal } from '@/components/ui/result';
import { searchableText } from '@/lib/base/decode';
import type { Result } from '@/lib/base/result';
import { findValuesAction } from '@/lib/doors/dashboard/actions/values';
import { FIND_TOO_LARGE, LIMITS } from '@/lib/pure/schemas/limits';
import type { FoundValues } from '@/lib/pure/schemas/values';
import { FoundList } from './found-list';

function Search({ onClose }: { onClose: () => void }): ReactNode {
  const findValues = useAction(findValuesAction);
  const [file, setFile] = useState<File>();
  const [result, setResult] = useState<{ found: FoundValues; hasKey: boolean }>();

  async function search(field: Fields): Promise<Result<typeof result>> {
    setResult(undefined);
    const content = file ?? new Blob([field('text')]);
    if (!file && !field('text').trim()) return refusal('Paste a text, or choose a file.', 'text');
    if (content.size > LIMITS.findBytes) return refusal(FIND_TOO_LARGE, 'text');
    const buffer = await content.arrayBuffer().catch(() => undefined);
    if (!buffer) return refusal('The file has changed or moved since it was chosen. Choose it again.');
    const text = await searchableText(new Uint8Array(buffer));
    const answer = await findValues({ text });
    return answer.ok ? { ok: true, data: { found: answer.data, hasKey: text.includes('sk-cap-') } } : answer;
  }

  return (
    <Modal
      title="Find by value"
      description="Learn which of your secrets stand in a string, a log or a file. The text is kept nowhere, and the search is on record."
      onClose={onClose}
    >
      <div onInput={() => setResult(undefined)}>
        <Form submit="Find" action={search} onDone={setResult}>
          {!file && <AreaField name="text" label="Text" rows={6} />}
          <TextField
            type="file"
            name="file"
            label={file ? 'File' : 'Or a file'}
            className="text-muted file:text-accent h-auto py-1.5 file:mr-3 file:cursor-pointer file:font-medium"
            onChange={(event) => setFile(event.target.files?.[0])}
          />
        </Form>
      </div>
      <div role="status" className="grid grid-cols-1 gap-3 empty:hidden">
        {result?.hasKey && (
          <Notice
            tone="warn"
            action={
              <IfMay action="key.view">
                <ButtonLink href="/keys?open=find">Find the key</ButtonLink>
              </IfMay>
            }
          >
            The text has what looks like one of Keyward’s own API keys.
          </Notice>
        )}
        {result && <FoundList found={result.found} />}
      </div>
    </Modal>
  );
}

export function FindByValue(): ReactNode {
  return (
    <IfMay action="secret.find">
      <LinkedOpener name="find" label="Find by value">
        {(close) => <Search onClose={close} />}
      </LinkedOpener>
    </IfMay>
  );
}
