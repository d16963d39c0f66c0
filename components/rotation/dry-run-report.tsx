import type { ReactNode } from 'react';
import { Notice } from '@/components/ui/notice';
import { Card, Facts } from '@/components/ui/page';
import { plural } from '@/lib/base/text';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';

function duration(seconds: number): string {
  if (seconds < 1) return 'Under a second';
  return `About ${seconds < 120 ? plural(Math.round(seconds), 'second') : plural(Math.round(seconds / 60), 'minute')}`;
}

function counts(pairs: [string, number][]): ReactNode {
  if (pairs.length === 0) return 'None';
  return pairs.map(([name, count]) => (
    <p key={name}>
      {count.toLocaleString('en-US')} in <code>{name}</code>
    </p>
  ));
}

export function DryRunReport({
  rotation: { total, tables, versions, unreadableCount, estimatedSeconds },
}: {
  rotation: RotationRecord;
}): ReactNode {
  return (
    <Card title="Result of the dry run" padded>
      <Notice tone={unreadableCount > 0 ? 'warn' : 'good'}>
        {unreadableCount > 0
          ? `${unreadableCount} of ${plural(total, 'envelope')} did not decrypt.`
          : `${plural(total, 'envelope')} decrypted and passed a trial re-encryption.`}{' '}
        Nothing was changed.
      </Notice>
      <Facts
        facts={{
          'By table': counts(tables.map(({ table, count }) => [table, count])),
          'By data key': counts(versions.map(({ version, count }) => [`v${version}`, count])),
          'It should take': `${duration(estimatedSeconds ?? 0)}, going by this dry run`,
        }}
      />
    </Card>
  );
}
