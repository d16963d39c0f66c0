import { useState, type ReactNode } from 'react';
import { MaskedValue } from '@/components/secrets/masked-value';
import { useAction } from '@/components/shell/use-action';
import { Button } from '@/components/ui/button';
import { Link } from '@/components/ui/link';
import { Badge } from '@/components/ui/notice';
import { Card } from '@/components/ui/page';
import { secretLink } from '@/lib/base/links';
import { proposedPlaintextAction } from '@/lib/doors/dashboard/actions/proposals';
import type { ProposalDetail } from '@/lib/pure/schemas/proposals';

const AT_ONCE = 100;
const KINDS = [
  ['changed', 'Change', 'warn'],
  ['added', 'Add', 'good'],
  ['deleted', 'Delete', 'bad'],
] as const;

/** Each name with what becomes of it. Those that stand in the way come first, and those that stay as they are last. */
export function ProposedNames({
  proposal,
  unchanged = [],
}: {
  proposal: ProposalDetail;
  unchanged?: string[];
}): ReactNode {
  const reveal = useAction(proposedPlaintextAction);
  const [most, setMost] = useState(AT_ONCE);
  const { id, client, state } = proposal;
  const [stale, same, restored] = [new Set(proposal.stale), new Set(unchanged), new Set(proposal.restored)];
  const remarks = new Map(proposal.remarks.map(({ name, text }) => [name, text]));
  const rank = (name: string): number => (stale.has(name) ? 0 : same.has(name) ? 2 : 1);
  const lines = KINDS.flatMap(([kind, verb, tone]) => proposal[kind].map((name) => ({ name, kind, verb, tone })));
  lines.sort((one, other) => rank(one.name) - rank(other.name));
  return (
    <Card
      description={proposal.more && 'It had more names than these.'}
      title={
        state === 'open' ? 'What would change' : state === 'applied' ? 'What has changed' : 'What it would have changed'
      }
    >
      <ul className="divide-y">
        {lines.slice(0, most).map(({ name, kind, verb, tone }) => (
          <li key={name} className="flex min-h-12 flex-wrap items-center gap-x-3 px-4 py-1.5">
            <span className="w-16 shrink-0">
              {same.has(name) ? <Badge>Same</Badge> : <Badge tone={tone}>{verb}</Badge>}
            </span>
            <div className="min-w-0 flex-1 basis-40 wrap-anywhere">
              {kind === 'added' && !stale.has(name) ? (
                <code>{name}</code>
              ) : (
                <Link className="link" href={secretLink(client, name)}>
                  <code>{name}</code>
                </Link>
              )}{' '}
              {stale.has(name) && <Badge tone="bad">Changed since</Badge>}
              <p className="text-muted text-xs empty:hidden">{remarks.get(name)}</p>
            </div>
            {state === 'open' && kind !== 'deleted' && !restored.has(name) && (
              <div className="w-full sm:w-2/5">
                <MaskedValue read={() => reveal({ id, name })} label={`the proposed ${name}`} needs="write" />
              </div>
            )}
          </li>
        ))}
      </ul>
      {lines.length > most && (
        <div className="border-t px-4 py-2.5">
          <Button onClick={() => setMost(most * 10)}>Show more of the {lines.length.toLocaleString('en-US')}</Button>
        </div>
      )}
    </Card>
  );
}
