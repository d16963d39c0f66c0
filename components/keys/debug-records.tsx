import type { ReactNode } from 'react';
import { Live } from '@/components/ui/live';
import { Badge } from '@/components/ui/notice';
import { Card, Empty, Table } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { Time } from '@/components/ui/time';
import type { Page } from '@/lib/pure/schemas/common';
import type { DebugRecord, KeyRecord } from '@/lib/pure/schemas/keys';
import { DebugSwitch } from './debug-switch';

const COLUMNS = {
  Request: '',
  Decision: 'w-32 sm:w-44',
  Caller: 'w-44 max-md:hidden',
  Took: 'w-20 max-md:hidden',
  When: 'w-32 max-sm:hidden',
};

const TONES = { accepted: 'good', failed: 'warn', refused: 'bad' } as const;

export function DebugRecords({
  apiKey,
  records,
  manageable,
}: {
  apiKey: KeyRecord;
  manageable: boolean;
  records: Page<DebugRecord>;
}): ReactNode {
  const description = apiKey.debugEnabled
    ? 'On. Requests appear as they come. It keeps the last 1,000 and turns itself off after 24 hours.'
    : 'Turn it on to see why each request is accepted or refused. No body or value is recorded.';
  return (
    <Card title="Debug" description={description} actions={<DebugSwitch apiKey={apiKey} manageable={manageable} />}>
      {apiKey.debugEnabled && <Live every={2000} />}
      {records.items.length === 0 ? (
        <Empty title={apiKey.debugEnabled ? 'Waiting for a request with this key' : 'Nothing has been recorded'} />
      ) : (
        <Table label="Recorded requests" columns={COLUMNS}>
          {records.items.map(
            ({ id, at, route, model, decision, reason, detail, status, durationMs, ip, userAgent }) => (
              <tr key={id}>
                <td>
                  <code>{route}</code>
                  {model && <p className="text-muted text-xs">Model: {model}</p>}
                  {detail && <p className="text-xs">{detail}</p>}
                </td>
                <td>
                  <Badge tone={TONES[decision]}>
                    {status}{' '}
                    {reason ?? (decision === 'failed' && route.includes(' /gateway/') ? 'provider’s error' : decision)}
                  </Badge>
                </td>
                <td className="text-muted max-md:hidden">
                  <p className="truncate">{ip}</p>
                  <p title={userAgent ?? undefined} className="truncate text-xs">
                    {userAgent}
                  </p>
                </td>
                <td className="text-muted tabular-nums max-md:hidden">{durationMs.toFixed(1)} ms</td>
                <td className="text-muted max-sm:hidden">
                  <Time value={at} />
                </td>
              </tr>
            ),
          )}
        </Table>
      )}
      <Pager nextCursor={records.nextCursor} />
    </Card>
  );
}
