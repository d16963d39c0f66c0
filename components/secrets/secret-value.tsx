import { Copy, Eye, EyeOff } from 'lucide-react';
import { useRouter } from 'next/navigation';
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
  /** The one that the page knows of. */
  version: number;
  /**
   * By default it gives what the secret is when someone asks. In a history it gives just this version, and for the
   * `newest` there only while it still is that.
   */
  inHistory?: 'newest' | 'older';
  readable: boolean;
  /** A setting needs no mask and stays once shown, but its read too is asked for and recorded. */
  sensitive?: boolean;
  /** A template as it was written. */
  raw?: boolean;
  /** What the buttons call it. */
  label: string;
}

interface Read {
  plaintext: string;
  version: number;
}

/** A mask of fixed length. The value is fetched only when asked for, each time on record, and hides again by itself. */
export function SecretValue({
  client,
  name,
  version,
  inHistory,
  readable,
  sensitive = true,
  raw,
  label,
}: Props): ReactNode {
  const readPlaintext = useAction(readPlaintextAction);
  const router = useRouter();
  const [read, setRead] = useState<Read>();
  const plaintext = read && read.version >= version ? read.plaintext : undefined;
  const hidden = plaintext === undefined;
  useEffect(() => {
    const timer = read && sensitive ? setTimeout(() => setRead(undefined), SHOWN_FOR) : undefined;
    return () => clearTimeout(timer);
  }, [read, sensitive]);

  async function fetchPlaintext(): Promise<Result<Read>> {
    const which = inHistory && { [inHistory === 'older' ? 'version' : 'expectedVersion']: version };
    const result = await readPlaintext({ client, name, raw, ...which });
    if (!result.ok) return result;
    if (result.data.version !== version) router.refresh();
    return { ok: true, data: { plaintext: JSON.parse(result.data.json) as string, version: result.data.version } };
  }
  const toggle = (): Promise<Result<Read | undefined>> =>
    hidden ? fetchPlaintext() : Promise.resolve({ ok: true, data: undefined });

  if (!readable) return <Badge tone="bad">Does not decrypt</Badge>;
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
      <Needs level="read">
        <ActionButton
          variant="quiet"
          aria-label={`${hidden ? 'Reveal' : 'Hide'} ${label}`}
          action={toggle}
          onDone={setRead}
        >
          {hidden ? <Eye /> : <EyeOff />}
        </ActionButton>
        <ActionButton
          variant="quiet"
          aria-label={`Copy ${label}`}
          action={fetchPlaintext}
          onDone={(fetched) => void copyText(fetched.plaintext, label)}
        >
          <Copy />
        </ActionButton>
      </Needs>
    </div>
  );
}
