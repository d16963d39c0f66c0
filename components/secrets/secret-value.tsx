import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { Badge } from '@/components/ui/notice';
import { readPlaintextAction } from '@/lib/doors/dashboard/actions/secrets';
import { MaskedValue } from './masked-value';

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
  sensitive?: boolean;
  /** A template as it was written. */
  raw?: boolean;
  label: string;
}

export function SecretValue({ client, name, version, inHistory, readable, sensitive, raw, label }: Props): ReactNode {
  const readPlaintext = useAction(readPlaintextAction);
  const router = useRouter();

  async function read(): ReturnType<typeof readPlaintext> {
    const which = inHistory && { [inHistory === 'older' ? 'version' : 'expectedVersion']: version };
    const result = await readPlaintext({ client, name, raw, ...which });
    if (result.ok && result.data.version !== version) router.refresh();
    return result;
  }

  if (!readable) return <Badge tone="bad">Does not decrypt</Badge>;
  return <MaskedValue {...{ read, version, sensitive, label }} />;
}
