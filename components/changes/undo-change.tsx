'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { useLoaded } from '@/components/shell/use-loaded';
import { Button } from '@/components/ui/button';
import { Modal, Opener } from '@/components/ui/dialog';
import { Form } from '@/components/ui/form';
import { Notice } from '@/components/ui/notice';
import { toast } from '@/components/ui/toast';
import { previewUndoAction, undoChangeAction } from '@/lib/doors/dashboard/actions/changes';
import { ChangeNames } from './change-names';

interface Props {
  client: string;
  revision: number;
}

const WORDS = { added: 'Brings back', changed: 'Restores the earlier value of', deleted: 'Deletes' };

function UndoDialog({ onClose, ...change }: Props & { onClose: () => void }): ReactNode {
  const undoChange = useAction(undoChangeAction);
  const preview = useLoaded(previewUndoAction, change);
  return (
    <Modal
      title={`Undo revision ${change.revision}?`}
      description="This is a new change. Every version stays, and it can be undone too."
      onClose={onClose}
    >
      {!preview && <p className="text-muted">Looking at what it would do…</p>}
      {preview?.ok === false && <Notice tone="bad">{preview.message}</Notice>}
      {preview?.ok && (
        <Form
          submit="Undo"
          beside={<Button onClick={onClose}>Cancel</Button>}
          action={() => undoChange(change)}
          onDone={({ revision }) => {
            onClose();
            toast(`Undid revision ${change.revision}, as revision ${revision}.`);
          }}
        >
          <ChangeNames change={preview.data} most={300} words={WORDS} />
          {preview.data.warning && <Notice tone="bad">{preview.data.warning}</Notice>}
        </Form>
      )}
    </Modal>
  );
}

export function UndoChange(change: Props): ReactNode {
  return (
    <Opener label="Undo" aria-label={`Undo revision ${change.revision}`}>
      {(close) => <UndoDialog {...change} onClose={close} />}
    </Opener>
  );
}
