'use client';

import { usePathname } from 'next/navigation';
import { createContext, use, useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { useLeaveGuard } from '@/components/ui/leave-guard';
import { refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import type { Result } from '@/lib/base/result';
import { plural } from '@/lib/base/text';
import { editSecretsAction } from '@/lib/doors/dashboard/actions/changes';
import type { Edit } from '@/lib/pure/schemas/changes';
import { LIMITS } from '@/lib/pure/schemas/limits';

/** Undefined while each edit is saved at once. */
type Edits = Edit[] | undefined;

const DraftContext = createContext<[Edits, (edits: Edits) => void]>([undefined, () => {}]);

/**
 * Holds a page's unsaved edits. They are in memory only, because they have values in them, and above the page, so that
 * they outlast a moment in which it fails to load.
 */
export function DraftProvider({ children }: { children: ReactNode }): ReactNode {
  const path = usePathname();
  const [draft, setDraft] = useState<{ path: string; edits: Edits }>();
  if (draft && draft.path !== path) setDraft(undefined);
  const count = draft?.edits?.length ?? 0;
  useLeaveGuard(count > 0 && `Leave this page, and lose ${plural(count, 'unsaved edit')}?`);
  return <DraftContext value={[draft?.edits, (edits) => setDraft({ path, edits })]}>{children}</DraftContext>;
}

interface Draft {
  edits: Edits;
  setEdits: (edits: Edits) => void;
  editOf: (client: string, name: string) => Edit | undefined;
  /** Adds edits to the draft, in the place of any for the same secrets. With no draft, saves them and says `saved`. */
  submit: (edits: Edit[], saved: string) => Promise<Result<unknown>>;
  /** What the button that submits an edit says. */
  label: (otherwise: string) => string;
}

/** Room for what a server action sends around the edits. */
const MOST_BYTES = LIMITS.bodyBytes - 65_536;

export function useDraft(): Draft {
  const [edits, setEdits] = use(DraftContext);
  const editSecrets = useAction(editSecretsAction);

  async function submit(added: Edit[], saved: string): Promise<Result<unknown>> {
    const kept = edits?.filter((old) => !added.some(({ client, name }) => old.client === client && old.name === name));
    const all = [...(kept ?? []), ...added];
    if (new Blob([JSON.stringify(all)]).size > MOST_BYTES)
      return refusal('One save is limited to 2 MiB. Save fewer values at a time.');
    if (edits) {
      setEdits(all);
      return { ok: true, data: undefined };
    }
    const result = await editSecrets({ edits: added });
    if (result.ok) toast(saved);
    return result;
  }

  return {
    edits,
    setEdits,
    editOf: (client, name) => edits?.find((edit) => edit.client === client && edit.name === name),
    submit,
    label: (otherwise) => (edits ? 'Add to the edits' : otherwise),
  };
}
