import type { ReactNode } from 'react';
import { Notice } from '@/components/ui/notice';
import { Card, Facts } from '@/components/ui/page';
import { ExactTime } from '@/components/ui/time';
import type { Pause } from '@/lib/pure/schemas/backups';

function listOf(lines: string[]): ReactNode {
  return (
    lines.length > 0 && (
      <ul className="grid grid-cols-1 gap-1">
        {lines.map((line, at) => (
          <li key={at}>{line}</li>
        ))}
      </ul>
    )
  );
}

export function RestoreFacts({ pause }: { pause: Pause }): ReactNode {
  const { backupMadeAt, knownUpTo, newer, unread, carriedOver, notCarriedOver } = pause;
  return (
    <Card title="What came back" padded>
      <Facts
        facts={{
          'Data as of': <ExactTime value={backupMadeAt} />,
          'Newer data': listOf(newer) || 'None was read, so later revocations are unknown',
          'Not readable': listOf(unread),
          'Carried over': newer.length > 0 && (listOf(carriedOver) || 'Nothing had been revoked'),
          'Changed since, and now as before': listOf(notCarriedOver),
        }}
      />
      <Notice>
        The keys and users below are live as of <ExactTime value={knownUpTo} />. One that was revoked or disabled after
        that works again. Reissue each key that you doubt.
      </Notice>
    </Card>
  );
}
