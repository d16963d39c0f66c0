import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/notice';
import { Card, Empty, Table } from '@/components/ui/page';
import { plural } from '@/lib/base/text';
import type { TokenChart } from '@/lib/operations/upstreams/key-tokens';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import { DayBars, totalOf } from './day-bars';

const MODELS_SHOWN = 10;
const figure = (count: number): string => count.toLocaleString('en-US');

/** Nothing for a key that has nothing to do with the gateway. */
export function TokenCards({
  apiKey,
  chart: { days, models, spent },
}: {
  apiKey: KeyRecord;
  chart: TokenChart;
}): ReactNode {
  const { upstreams, monthlyTokens } = apiKey;
  if (upstreams.length === 0 && days.every(({ input, output }) => input + output === 0)) return null;
  const others = spent - models.reduce((sum, { input, output }) => sum + input + output, 0);
  const total =
    monthlyTokens === null ? `${figure(spent)}, with no limit.` : `${figure(spent)} of ${figure(monthlyTokens)}.`;
  const note = ` ${figure(others)} of them are from keys that share its budget by a reissue, or from calls that a crash cut off.`;
  return (
    <>
      <Card
        title="Tokens this month"
        description={others > 0 ? total + note : total}
        actions={spent >= (monthlyTokens ?? Infinity) && <Badge tone="bad">Budget spent</Badge>}
      >
        {models.length === 0 ? (
          <Empty title="No tokens yet">Calls through the gateway are counted here, by model.</Empty>
        ) : (
          <Table label="Tokens by model" columns={{ Model: '', Input: 'w-28 text-right', Output: 'w-28 text-right' }}>
            {models.slice(0, MODELS_SHOWN).map(({ upstream, model, input, output }) => (
              <tr key={`${upstream}/${model}`}>
                <td>
                  <code className="block truncate" title={model}>
                    {model}
                  </code>
                  <p className="text-muted truncate text-xs">{upstream}</p>
                </td>
                <td className="text-right tabular-nums">{figure(input)}</td>
                <td className="text-right tabular-nums">{figure(output)}</td>
              </tr>
            ))}
          </Table>
        )}
        {models.length > MODELS_SHOWN && (
          <p className="text-muted border-t px-4 py-2">And {plural(models.length - MODELS_SHOWN, 'other model')}.</p>
        )}
      </Card>
      <Card title="Tokens in the last 30 days" padded>
        <p className="flex flex-wrap gap-2">
          <Badge tone="accent">{totalOf(days, 'input')}</Badge>
          <Badge tone="good">{totalOf(days, 'output')}</Badge>
        </p>
        <DayBars label="Tokens on each day" days={days} fills={{ input: 'fill-accent-solid', output: 'fill-good' }} />
      </Card>
    </>
  );
}
