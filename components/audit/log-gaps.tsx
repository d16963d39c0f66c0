import type { ReactNode } from 'react';
import { ButtonLink } from '@/components/ui/button';
import { CodeBlock } from '@/components/ui/copy';
import { Card, Empty, NoMatches } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { shellWord } from '@/lib/base/text';
import type { Gaps } from '@/lib/operations/audit/explain-gaps';
import type { AuditFilter } from '@/lib/pure/schemas/audit';

/** Where the list ends, it says what lies beyond, so that nobody takes an archive for a time in which nothing happened. */
export function Archived({ before, filter }: { before: string; filter: AuditFilter }): ReactNode {
  const { actor, action, target, outcome, from, to } = filter;
  const flags = Object.entries({
    actor,
    action,
    target,
    outcome,
    from: from?.toISOString(),
    to: to?.toISOString(),
  }).flatMap(([name, value]) => (value ? [`--${name}`, shellWord(value)] : []));
  return (
    <Card title="Older events have been archived" padded>
      <p>
        The oldest event that this page and its exports still have was recorded <Time value={before} />. On the server’s
        machine, this searches the archives too:
      </p>
      <CodeBlock label="command" text={['keyward audit export', ...flags].join(' ')} />
    </Card>
  );
}

export function NoEvents({
  gaps: { noSuchTarget, archivedBefore },
  filtered,
}: {
  gaps: Gaps;
  filtered: boolean;
}): ReactNode {
  const clear = <ButtonLink href="/audit">Clear the filters</ButtonLink>;
  if (noSuchTarget)
    return (
      <Empty title="That target does not exist" action={clear}>
        {noSuchTarget}
      </Empty>
    );
  if (archivedBefore)
    return (
      <Empty title="This range reaches into the archives" action={clear}>
        Of the events that are not archived, none matches.
      </Empty>
    );
  return filtered ? <NoMatches what="event" clear="/audit" /> : <Empty title="Nothing has happened yet" />;
}
