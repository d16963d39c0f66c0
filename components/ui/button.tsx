'use client';

import clsx from 'clsx';
import { LoaderCircle } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ComponentProps, type ReactNode } from 'react';
import type { Result } from '@/lib/base/result';
import { Link } from './link';
import { settle } from './result';
import { toast } from './toast';
import { useHydrated } from './use-hydrated';

const VARIANTS = {
  plain: 'border border-edge/70 bg-surface px-3 shadow-xs hover:bg-wash',
  primary: 'bg-accent-solid px-3 text-white shadow-xs hover:brightness-110',
  danger: 'bg-bad-solid px-3 text-white shadow-xs hover:brightness-110',
  risky: 'border border-edge/70 bg-surface px-3 text-bad shadow-xs hover:bg-bad-wash',
  quiet: 'min-w-8 px-2 text-muted hover:bg-wash hover:text-ink',
};

export type Variant = keyof typeof VARIANTS;

export function buttonClass(variant: Variant = 'plain', extra?: string): string {
  return clsx(
    'relative inline-flex h-8 shrink-0 cursor-pointer items-center justify-center gap-1.5 rounded-md font-medium whitespace-nowrap [&_svg]:size-4',
    VARIANTS[variant],
    extra,
  );
}

type ButtonProps = ComponentProps<'button'> & { variant?: Variant; busy?: boolean };

/** It is disabled until the page can answer it, so that no click is lost and no form is sent the browser's own way. */
export function Button({ variant, busy, disabled, className, children, ...props }: ButtonProps): ReactNode {
  const hydrated = useHydrated();
  return (
    <button
      type="button"
      disabled={disabled === true || !hydrated}
      // Not `disabled`, which would drop the keyboard's focus.
      aria-disabled={busy}
      title={props['aria-label']}
      className={buttonClass(variant, clsx(disabled && 'pointer-events-none opacity-50', className))}
      {...props}
    >
      {busy && variant !== 'quiet' && <LoaderCircle className="motion-safe:animate-spin" />}
      {children}
    </button>
  );
}

export function ButtonLink({ variant, ...props }: ComponentProps<typeof Link> & { variant?: Variant }): ReactNode {
  return <Link className={buttonClass(variant)} {...props} />;
}

interface ActionButtonProps<Data> extends ButtonProps {
  action: () => Promise<Result<Data>>;
  onDone?: (data: Data) => void;
}

/** Runs an action that needs no input, and shows its failure as a toast. */
export function ActionButton<Data>({ action, onDone, ...props }: ActionButtonProps<Data>): ReactNode {
  const [busy, setBusy] = useState(false);
  const router = useRouter();
  async function run(): Promise<void> {
    if (busy) return;
    setBusy(true);
    const result = await settle(action);
    setBusy(false);
    if (result.ok) return onDone?.(result.data);
    toast(result.message, 'bad');
    if (result.code === 'version_conflict' || result.code === 'approval_required') router.refresh();
  }
  return <Button busy={busy} onClick={() => void run()} {...props} />;
}
