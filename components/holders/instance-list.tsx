import type { ReactNode } from 'react';
import { Live } from '@/components/ui/live';
import { Badge, type Tone } from '@/components/ui/notice';
import { Card } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { plural, someNames } from '@/lib/base/text';
import { SECOND } from '@/lib/base/time';
import type { InstanceSummary } from '@/lib/operations/instances/list-instances';
import type { InstanceRecord } from '@/lib/pure/schemas/instances';

function standingOf({ state, current, failed }: InstanceRecord): [label: string, tone: Tone] {
  if (state === 'silent') return ['silent', 'neutral'];
  return current ? ['current', 'good'] : failed ? ['failed on new values', 'bad'] : ['behind', 'warn'];
}

function Instance({ instance }: { instance: InstanceRecord }): ReactNode {
  const { actor, actorName, host, program, revision, current, lacks, watches, state, seenAt } = instance;
  const [label, tone] = standingOf(instance);
  return (
    <li className="flex flex-wrap items-center gap-x-3 gap-y-1 px-4 py-2">
      <div className="min-w-0 flex-1 basis-52">
        <p className="truncate">
          <code>
            <bdi>{program}</bdi>
          </code>{' '}
          on <bdi className="font-medium">{host}</bdi>
        </p>
        <p className="text-muted text-xs wrap-anywhere">
          <bdi>{actorName ?? actor}</bdi> · {revision ? `revision ${revision}` : 'unknown revision'} · seen{' '}
          <Time value={seenAt} />
          {!current && ` · ${lacks ? `differs in ${someNames(lacks)}` : 'its values are not known'}`}
          {!current && !watches && state === 'running' && ' · needs a restart'}
        </p>
      </div>
      <Badge tone={tone}>{label}</Badge>
    </li>
  );
}

/** The programs that `keyward run` has started. Someone who does not use it sees nothing. */
export function InstanceList({
  instances: { shown, current, behind, silent },
}: {
  instances: InstanceSummary;
}): ReactNode {
  const total = current + behind + silent;
  if (total === 0) return null;
  const isMoving = shown.some((instance) => instance.watches && !instance.current);
  const counts = Object.entries({ current, behind, silent }).filter(([, count]) => count > 0);
  return (
    <Card
      title="Running programs"
      anchor="instances"
      description={`${counts.map(([word, count]) => plural(count, word, word)).join(', ')}.${silent > 0 ? ' A silent one has not reported for 10 minutes, and may still be running.' : ''}`}
    >
      {behind > 0 && <Live every={(isMoving ? 3 : 10) * SECOND} />}
      <ul className="divide-y">
        {shown.map((instance) => (
          <Instance key={instance.id} instance={instance} />
        ))}
        {total > shown.length && (
          <li className="text-muted px-4 py-2">
            And {plural(total - shown.length, 'other')}. <code>keyward clients instances</code> lists them all.
          </li>
        )}
      </ul>
    </Card>
  );
}
