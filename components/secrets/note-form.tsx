import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { useBasis } from '@/components/ui/basis';
import { TextField } from '@/components/ui/fields';
import { Form, type Fields } from '@/components/ui/form';
import { toast } from '@/components/ui/toast';
import type { Result } from '@/lib/base/result';
import { setNoteAction } from '@/lib/doors/dashboard/actions/secrets';
import type { SecretRef } from '@/lib/pure/schemas/secrets';

export function NoteForm({ client, name, note }: SecretRef & { note: string }): ReactNode {
  const setNote = useAction(setNoteAction);
  const { shown, setShown, send } = useBasis({ note }, { note: 'Note' });
  async function save(field: Fields): Promise<Result<void>> {
    const typed = { note: field('note').trim() };
    const result = await send((basedOn) => setNote({ client, name, ...typed, basedOn }));
    if (result.ok) setShown(typed);
    return result;
  }
  return (
    <Form submit="Save the note" variant="plain" action={save} onDone={() => toast('Saved the note.')}>
      <TextField
        name="note"
        label="Note"
        defaultValue={shown.note}
        placeholder="What it is for, and where to get a new one"
      />
    </Form>
  );
}
