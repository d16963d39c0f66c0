import type { ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { auditLink, Link } from '@/components/ui/link';
import { Live } from '@/components/ui/live';
import { Badge, Notice } from '@/components/ui/notice';
import { Time } from '@/components/ui/time';
import { plural } from '@/lib/base/text';
import { SECOND } from '@/lib/base/time';
import type { HolderSummary } from '@/lib/operations/holders/list-holders';
import type { SecretHistory } from '@/lib/operations/secrets/secret-history';
import type { HolderRecord } from '@/lib/pure/schemas/holders';

/** A trust's keys count as one. */
const isKey = ({ actor }: HolderRecord): boolean => !actor.startsWith('user:');

const KINDS: Partial<Record<string, [active: string, ended: string]>> = {
  key: ['Key', 'Ended key'],
  trust: ['Trust', 'Deleted trust'],
  user: ['User', 'Disabled user'],
};

function Holder({ holder }: { holder: HolderRecord }): ReactNode {
  const { actor, actorName, version, at, current, active } = holder;
  const kind = KINDS[actor.split(':')[0] ?? '']?.[active ? 0 : 1];
  return (
    <li className="flex items-center gap-3 px-3 py-2">
      <div className="min-w-0 flex-1">
        <Link className="link block truncate font-medium" href={auditLink({ actor })}>
          <bdi>{actorName ?? actor}</bdi>
        </Link>
        <p className="text-muted text-xs">
          {kind} · got version {version} <Time value={at} />
        </p>
      </div>
      <Badge tone={current ? 'good' : active && isKey(holder) ? 'warn' : 'neutral'}>
        {current ? 'current' : 'old'}
      </Badge>
    </li>
  );
}

/** Someone who is the only holder has nothing to learn here. */
export function HolderList({
  holders: { shown, total, behind },
  history,
}: {
  holders: HolderSummary;
  history: SecretHistory;
}): ReactNode {
  const { viewer } = useDashboard();
  if (shown.every(({ actor }) => actor === `user:${viewer.email}`)) return null;
  return (
    <section aria-label="Holders" className="grid grid-cols-1 gap-2">
      <h3 className="font-semibold">Holders</h3>
      {behind > 0 && <Live every={3 * SECOND} />}
      <div role="status" className="empty:hidden">
        {behind > 0 && (
          <Notice tone="warn">
            {plural(behind, 'key')} still {behind === 1 ? 'has' : 'have'} an old value. Revoking the old credential may
            break {behind === 1 ? 'its program' : 'their programs'}.
          </Notice>
        )}
        {behind === 0 && history.version > 1 && !history.template && shown.some(isKey) && (
          <Notice tone="good">No active key has an old value.</Notice>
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
      <p className="text-muted text-xs">
        This shows what was fetched, not what a process has loaded. A program that has not restarted, or another that
        shares its key, may still use an old value.
        {history.template && ' For a template, look at the holders of its parts too.'}
      </p>
    </section>
  );
}
