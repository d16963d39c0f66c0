'use client';

import { useRouter } from 'next/navigation';
import { createContext, use, useEffect, useState, type ReactNode } from 'react';
import type { Failure, Result } from '@/lib/base/result';
import { Button, type Variant } from './button';
import { Notice } from './notice';
import { refusal, settle, type Refusal } from './result';

const FailureContext = createContext<Failure | undefined>(undefined);

export function useFieldError(name: string): string | undefined {
  const failure = use(FailureContext);
  return failure?.field === name ? failure.message : undefined;
}

/** The text of a named field: empty if there is none, or if it is a box that is not ticked. */
export type Fields = (name: string) => string;

/** Gives a field's text only if it is not what the form showed, so that saving undoes nobody else's change. */
export function editedIn<Name extends string>(
  field: Fields,
  shown: Record<Name, string | number | null>,
): (name: Name) => string | undefined {
  return (name) => (field(name).trim() === String(shown[name] ?? '') ? undefined : field(name).trim());
}

export interface FormProps<Data> {
  action: (field: Fields) => Result<Data> | Promise<Result<Data>>;
  onDone?: (data: Data) => void;
  submit: string;
  variant?: Variant;
  /** Other buttons, before the one that submits. */
  beside?: ReactNode;
  wide?: boolean;
  children?: ReactNode;
}

/** A browser gives half a date as no text at all, which would mean "never". */
function halfTyped(form: HTMLFormElement): Failure | undefined {
  const input = [...form.querySelectorAll('input')].find(({ validity }) => validity.badInput);
  return input && refusal(`The ${input.type} is not complete, or does not exist. Finish it, or clear it.`, input.name);
}

/** Keeps what was typed when it is refused, and puts the message beside its field. */
export function Form<Data>({
  action,
  onDone,
  submit,
  variant = 'primary',
  beside,
  wide,
  children,
}: FormProps<Data>): ReactNode {
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<Refusal>();
  const [stale, setStale] = useState(false);
  const router = useRouter();
  // Not sooner, since the page as it is now may no longer have this form.
  useEffect(() => (stale ? () => router.refresh() : undefined), [stale, router]);

  async function send(form: HTMLFormElement): Promise<void> {
    const values = new FormData(form);
    setBusy(true);
    setFailure(undefined);
    const result = halfTyped(form) ?? (await settle(() => action((name) => (values.get(name) as string | null) ?? '')));
    setBusy(false);
    if (result.ok) return onDone?.(result.data);
    if (result.code === 'version_conflict') setStale(true);
    // The page as it is now offers a proposal.
    if (result.code === 'approval_required') router.refresh();
    const control = form.elements.namedItem(result.field ?? '');
    if (control instanceof HTMLElement) {
      control.closest('details')?.setAttribute('open', '');
      control.focus();
    }
    setFailure({ ...result, field: control ? result.field : undefined });
  }

  return (
    <form
      // If the browser ever sent it by itself, GET would put a password in the URL.
      method="post"
      noValidate
      className="grid grid-cols-1 gap-4"
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        if (!busy) void send(event.currentTarget);
      }}
    >
      <FailureContext value={failure}>{children}</FailureContext>
      {failure && !failure.field && <Notice tone="bad">{failure.notice ?? failure.message}</Notice>}
      <div className="flex flex-wrap justify-end gap-2">
        {beside}
        <Button type="submit" variant={variant} busy={busy} className={wide ? 'w-full' : undefined}>
          {submit}
        </Button>
      </div>
    </form>
  );
}
