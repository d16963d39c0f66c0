import { Copy, Eye, EyeOff } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { copyText } from '@/components/ui/copy';
import { Badge } from '@/components/ui/notice';
import type { Result } from '@/lib/base/result';
import { SECOND } from '@/lib/base/time';
import { readPlaintextAction } from '@/lib/doors/dashboard/actions/secrets';
import { Needs } from './client-rights';

const SHOWN_FOR = 30 * SECOND;

interface Props {
  client: string;
  name: string;
  version: number;
  readable: boolean;
  /** A template as it was written. */
  raw?: boolean;
  /** What the buttons call it. */
  label: string;
}

/** A mask of fixed length. The value is fetched only when asked for, each time on record, and hides again by itself. */
export function SecretValue({ client, name, version, readable, raw, label }: Props): ReactNode {
  const readPlaintext = useAction(readPlaintextAction);
  const [plaintext, setPlaintext] = useState<string>();
  const hidden = plaintext === undefined;
  useEffect(() => {
    const timer = hidden ? undefined : setTimeout(() => setPlaintext(undefined), SHOWN_FOR);
    return () => clearTimeout(timer);
  }, [hidden]);

  async function fetchPlaintext(): Promise<Result<string>> {
    const result = await readPlaintext({ client, name, version, raw });
    return result.ok ? { ok: true, data: JSON.parse(result.data) as string } : result;
  }
  const toggle = (): Promise<Result<string | undefined>> =>
    hidden ? fetchPlaintext() : Promise.resolve({ ok: true, data: undefined });

  if (!readable) return <Badge tone="bad">Does not decrypt</Badge>;
  return (
    <div className="flex items-start">
      {hidden ? (
        <span aria-hidden className="text-muted min-w-0 flex-1 overflow-hidden py-1.5 tracking-wider whitespace-nowrap">
          ••••••••••••
        </span>
      ) : (
        <code
          tabIndex={0}
          className="relative max-h-48 min-w-0 flex-1 overflow-y-auto py-1.5 wrap-anywhere whitespace-pre-wrap"
        >
          {plaintext || <span className="text-muted font-sans italic">An empty value</span>}
        </code>
      )}
      <Needs level="read">
        <ActionButton
          variant="quiet"
          aria-label={`${hidden ? 'Reveal' : 'Hide'} ${label}`}
          action={toggle}
          onDone={setPlaintext}
        >
          {hidden ? <Eye /> : <EyeOff />}
        </ActionButton>
        <ActionButton
          variant="quiet"
          aria-label={`Copy ${label}`}
          action={fetchPlaintext}
          onDone={(text) => void copyText(text, label)}
        >
          <Copy />
        </ActionButton>
      </Needs>
    </div>
  );
}
