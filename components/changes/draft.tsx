'use client';

import { usePathname } from 'next/navigation';
import { createContext, use, useEffect, useState, type ReactNode } from 'react';
import { useApproval, useNeedsApproval, type Approval } from '@/components/proposals/approval';
import { sayProposed } from '@/components/proposals/say-proposed';
import { useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import type { Fields } from '@/components/ui/form';
import { useLeaveGuard } from '@/components/ui/leave-guard';
import { Notice } from '@/components/ui/notice';
import { toast } from '@/components/ui/toast';
import { KeywardError } from '@/lib/base/errors';
import type { Result } from '@/lib/base/result';
import { plural, someNames } from '@/lib/base/text';
import { editSecretsAction } from '@/lib/doors/dashboard/actions/changes';
import type { Edit } from '@/lib/pure/schemas/changes';
import { FORM_BYTES } from '@/lib/pure/schemas/limits';
import { withEdits } from './with-edits';

/** Undefined while each edit is saved at once. */
type Edits = Edit[] | undefined;

interface Kept {
  path: string;
  /** The address of the user who made them. */
  owner: string;
  edits: Edits;
}

const DraftContext = createContext<[Kept | undefined, (kept: Kept | undefined) => void]>([undefined, () => {}]);

/**
 * Holds a page's unsaved edits. They are in memory only, because they have values in them. They are above every page,
 * so that they outlast a moment in which theirs fails to load, and a visit to the sign-in page.
 */
export function DraftProvider({ children }: { children: ReactNode }): ReactNode {
  const path = usePathname();
  const [kept, keep] = useState<Kept>();
  if (kept && kept.path !== path && path !== '/sign-in') keep(undefined);
  const count = kept?.edits?.length ?? 0;
  useLeaveGuard(count > 0 && `Leave this page, and lose ${plural(count, 'unsaved edit')}?`);
  return <DraftContext value={[kept, keep]}>{children}</DraftContext>;
}

/** For the sign-in page. */
export function KeptEdits(): ReactNode {
  const count = use(DraftContext)[0]?.edits?.length ?? 0;
  return (
    count > 0 && <Notice tone="accent">This tab keeps your {plural(count, 'unsaved edit')} while you sign in.</Notice>
  );
}

interface Draft {
  edits: Edits;
  setEdits: (edits: Edits) => void;
  editOf: (client: string, name: string) => Edit | undefined;
  /** Adds edits to the open draft, and gives the words that say so. */
  hold: (edits: Edit[]) => Result<string>;
  /** Whether an edit that has no form joins the unsaved ones, where it can then be proposed. */
  holds: (client: string) => boolean;
}

function requireRoomFor(edits: Edit[]): void {
  if (new Blob([JSON.stringify(edits)]).size > FORM_BYTES)
    throw new KeywardError('too_large', 'One save is limited to 2 MiB. Save fewer values at a time.');
}

export function useDraft(): Draft {
  const [kept, keep] = use(DraftContext);
  const path = usePathname();
  const owner = useDashboard().viewer.email;
  const isForeign = kept !== undefined && kept.owner !== owner;
  useEffect(() => (isForeign ? keep(undefined) : undefined), [isForeign, keep]);
  const edits = isForeign ? undefined : kept?.edits;
  const setEdits = (all: Edits): void => keep({ path, owner, edits: all });
  const needsApproval = useNeedsApproval();

  function hold(added: Edit[]): Result<string> {
    const all = withEdits(edits ?? [], added);
    requireRoomFor(all);
    setEdits(all);
    return { ok: true, data: `Added ${someNames(added.map(({ name }) => name))} to the unsaved edits.` };
  }

  return {
    edits,
    setEdits,
    editOf: (client, name) => edits?.find((edit) => edit.client === client && edit.name === name),
    hold,
    holds: (client) => edits !== undefined || needsApproval(client),
  };
}

interface EditForm extends Approval {
  /** Adds edits to the open draft. With none it saves them and says `saved`, or proposes them. */
  submit: (edits: Edit[], saved: string, field: Fields) => Promise<Result<unknown>>;
}

/** For a form that edits secrets of these clients. */
export function useEditForm(clients: string[]): EditForm {
  const { edits, hold } = useDraft();
  const approval = useApproval(edits ? [] : clients);
  const editSecrets = useAction(editSecretsAction);
  return {
    ...approval,
    label: (otherwise) => (edits ? 'Add to the edits' : approval.label(otherwise)),
    async submit(added, saved, field) {
      if (edits) return hold(added);
      requireRoomFor(added);
      const consent = approval.read(field);
      const result = await editSecrets({ edits: added, ...consent, propose: consent.propose && approval.proposed });
      if (result.ok) toast(consent.propose ? sayProposed(result.data) : saved);
      return result;
    },
  };
}
