import { Copy, Eye, EyeOff } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { ActionButton } from '@/components/ui/button';
import { copyText } from '@/components/ui/copy';
import type { Result } from '@/lib/base/result';
import { SECOND } from '@/lib/base/time';
import type { Level } from '@/lib/pure/access';
import { Needs } from './client-rights';

const SHOWN_FOR = 30 * SECOND;

interface Read {
  /** The value, as JSON. */
  json: string;
  version?: number;
}

interface Props {
  read: () => Promise<Result<Read>>;
  /** What has been read of an earlier one is hidden again. */
  version?: number;
  /** A setting needs no mask and stays once shown, but its read too is asked for and recorded. */
  sensitive?: boolean;
  /** What the buttons call it. */
  label: string;
  needs?: Level;
}

const plaintextOf = ({ json }: Read): string => JSON.parse(json) as string;

/** A mask of fixed length. The value is fetched only when asked for, each time on record, and hides again by itself. */
export function MaskedValue({ read, version = 0, sensitive = true, label, needs = 'read' }: Props): ReactNode {
  const [shown, setShown] = useState<Read>();
  const plaintext = shown && (shown.version ?? 0) >= version ? plaintextOf(shown) : undefined;
  const hidden = plaintext === undefined;
  useEffect(() => {
    const timer = shown && sensitive ? setTimeout(() => setShown(undefined), SHOWN_FOR) : undefined;
    return () => clearTimeout(timer);
  }, [shown, sensitive]);
  const toggle = (): Promise<Result<Read | undefined>> =>
    hidden ? read() : Promise.resolve({ ok: true, data: undefined });

  return (
    <div className="flex items-start">
      {hidden ? (
        <span aria-hidden className="text-muted min-w-0 flex-1 overflow-hidden py-1.5 tracking-wider whitespace-nowrap">
          {sensitive ? '••••••••••••' : <span className="tracking-normal">Not loaded</span>}
        </span>
      ) : (
        <code
          tabIndex={0}
          className="relative max-h-48 min-w-0 flex-1 overflow-y-auto py-1.5 wrap-anywhere whitespace-pre-wrap"
        >
          {plaintext || <span className="text-muted font-sans italic">An empty value</span>}
        </code>
      )}
      <Needs level={needs}>
        <ActionButton
          variant="quiet"
          aria-label={`${hidden ? 'Reveal' : 'Hide'} ${label}`}
          action={toggle}
          onDone={setShown}
        >
          {hidden ? <Eye /> : <EyeOff />}
        </ActionButton>
        <ActionButton
          variant="quiet"
          aria-label={`Copy ${label}`}
          action={read}
          onDone={(fetched) => void copyText(plaintextOf(fetched), label)}
        >
          <Copy />
        </ActionButton>
      </Needs>
    </div>
  );
}
