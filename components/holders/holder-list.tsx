import type { ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { auditLink, Link } from '@/components/ui/link';
import { Live } from '@/components/ui/live';
import { Badge, Notice } from '@/components/ui/notice';
import { Time } from '@/components/ui/time';
import { describeHolding, plural } from '@/lib/base/text';
import { SECOND } from '@/lib/base/time';
import type { HolderSummary } from '@/lib/operations/holders/list-holders';
import type { SecretHistory } from '@/lib/operations/secrets/secret-history';
import type { HolderRecord } from '@/lib/pure/schemas/holders';

/** A trust's keys count as one. */
const isKey = ({ actor }: HolderRecord): boolean => /^(key|trust):/.test(actor);

const KINDS: Partial<Record<string, [active: string, ended: string]>> = {
  key: ['Key', 'Ended key'],
  trust: ['Trust', 'Deleted trust'],
  sync: ['Sync', 'Deleted sync'],
  user: ['User', 'Disabled user'],
};

function Holder({ holder }: { holder: HolderRecord }): ReactNode {
  const { actor, actorName, version, at, current, active, running, behind, through } = holder;
  const kind = KINDS[actor.split(':')[0] ?? '']?.[active ? 0 : 1];
  const isSync = actor.startsWith('sync:') && active && !through;
  return (
    <li className="flex items-center gap-3 px-3 py-2">
      <div className="min-w-0 flex-1">
        <Link className="link block truncate font-medium" href={auditLink({ actor })}>
          <bdi>{actorName ?? actor}</bdi>
        </Link>
        <p className="text-muted text-xs">
          {kind} · {through ? `had it as ${through.client}/${through.name}` : `got version ${version}`},{' '}
          <Time value={at} />
        </p>
      </div>
      {(running > 0 || (isKey(holder) && !through)) && (
        <span className="text-muted text-xs">{describeHolding(holder)}</span>
      )}
      <Badge
        tone={
          current
            ? running > 0 || isSync
              ? 'good'
              : 'neutral'
            : behind > 0 || isSync || (active && isKey(holder))
              ? 'warn'
              : 'neutral'
        }
      >
        {current ? 'current' : 'old'}
      </Badge>
    </li>
  );
}

/** Someone who is the only holder has nothing to learn here. */
export function HolderList({
  holders: {
    shown,
    total,
    behind,
    instancesBehind: { running, silent },
    syncsBehind,
  },
  history,
}: {
  holders: HolderSummary;
  history: SecretHistory;
}): ReactNode {
  const { viewer } = useDashboard();
  const anyOld = behind + running + silent + syncsBehind > 0;
  if (!anyOld && shown.every(({ actor }) => actor === `user:${viewer.email}`)) return null;
  const onlyFetched = shown.some((one) => isKey(one) && one.active && !one.through && one.running === 0);
  return (
    <section aria-label="Holders" className="grid grid-cols-1 gap-2">
      <h3 className="font-semibold">Holders</h3>
      {behind + running + syncsBehind > 0 && <Live every={3 * SECOND} />}
      <div role="status" className="grid grid-cols-1 gap-2 empty:hidden">
        {behind > 0 && (
          <Notice tone="warn">
            {plural(behind, 'key')} still {behind === 1 ? 'has' : 'have'} an old value. Revoking the old credential may
            break {behind === 1 ? 'its program' : 'their programs'}.
          </Notice>
        )}
        {running > 0 && (
          <Notice tone="warn">
            {plural(running, 'running program')} {running === 1 ? 'does' : 'do'} not have this value yet.
          </Notice>
        )}
        {syncsBehind > 0 && (
          <Notice tone="warn">
            {plural(syncsBehind, 'sync')} {syncsBehind === 1 ? 'has' : 'have'} not brought this value into use on a
            platform yet.
          </Notice>
        )}
        {silent > 0 && (
          <Notice>
            {plural(silent, 'program')} without this value {silent === 1 ? 'has' : 'have'} stopped reporting, and may
            still be running.
          </Notice>
        )}
        {!anyOld && history.version > 1 && shown.some(isKey) && (
          <Notice tone={onlyFetched ? 'neutral' : 'good'}>No active key has an old value.</Notice>
        )}
      </div>
      <ul className="divide-y rounded-lg border">
        {shown.map((holder) => (
          <Holder key={holder.actor} holder={holder} />
        ))}
        {total > shown.length && (
          <li className="text-muted px-3 py-2">
            And {plural(total - shown.length, 'other')}. <code>keyward secrets holders</code> lists them all.
          </li>
        )}
      </ul>
      {onlyFetched && (
        <p className="text-muted text-xs">
          “Fetched” says that a key asked for the value, not that its program has loaded it. Programs that{' '}
          <code>keyward run</code> starts say what they run with.
        </p>
      )}
    </section>
  );
}
