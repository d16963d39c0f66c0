'use client';

import { useState, type ReactNode } from 'react';
import { useApproval } from '@/components/proposals/approval';
import { sayProposed } from '@/components/proposals/say-proposed';
import { useClientRights } from '@/components/secrets/client-rights';
import { useAction } from '@/components/shell/use-action';
import { useLoaded } from '@/components/shell/use-loaded';
import { Button } from '@/components/ui/button';
import { Modal, Opener } from '@/components/ui/dialog';
import { Form, type Fields } from '@/components/ui/form';
import { Notice } from '@/components/ui/notice';
import { toast } from '@/components/ui/toast';
import { previewUndoAction, undoChangeAction } from '@/lib/doors/dashboard/actions/changes';
import { ChangeNames } from './change-names';

interface Props {
  client: string;
  revision: number;
  /** It is the newest and the viewer may write, so it needs no approval. */
  free: boolean;
}

const WORDS = { added: 'Brings back', changed: 'Restores the earlier value of', deleted: 'Deletes' };

function UndoDialog({ onClose, free, ...change }: Props & { onClose: () => void }): ReactNode {
  const undoChange = useAction(undoChangeAction);
  const [refused, setRefused] = useState(false);
  const approval = useApproval(free && !refused ? [] : [change.client], { plain: true });
  const preview = useLoaded(previewUndoAction, { ...change, propose: !useClientRights().may('write') });

  async function undo(field: Fields): ReturnType<typeof undoChange> {
    const consent = approval.read(field);
    const result = await undoChange({ ...change, ...consent });
    if (!result.ok) setRefused(refused || result.code === 'approval_required');
    else
      toast(
        consent.propose
          ? sayProposed([result.data])
          : `Undid revision ${change.revision}, as revision ${result.data.revision}.`,
      );
    return result;
  }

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
          submit={approval.label('Undo')}
          beside={<Button onClick={onClose}>Cancel</Button>}
          action={undo}
          onDone={onClose}
        >
          <ChangeNames change={preview.data} most={300} words={WORDS} />
          {preview.data.warning && <Notice tone="bad">{preview.data.warning}</Notice>}
          {approval.fields}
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
