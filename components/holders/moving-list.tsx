import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Badge } from '@/components/ui/notice';
import { Time } from '@/components/ui/time';
import { secretLink, syncLink, trustLink } from '@/lib/base/links';
import type { Moving, MovingHolder, MovingInstance } from '@/lib/pure/schemas/moving';

const STATES = {
  holding: ['warn', 'Has the old one'],
  moved: ['good', 'Moved'],
  dismissed: ['neutral', 'Dismissed'],
} as const;

const SYNC_NOTES = {
  push: 'The platform has not accepted the new value yet.',
  deployment: 'The platform has the new value, which takes effect with the next deployment.',
  overwrite: 'The platform has a value that Keyward did not write. Push it there, or leave the name out of the sync.',
};

function pageOf({ actor, actorName }: MovingHolder): string {
  const [kind, id = ''] = actor.split(':');
  if (kind === 'sync') return syncLink(...(actorName.split('/') as [string, string]));
  if (kind === 'secret') return secretLink(...(id.split('/') as [string, string]));
  if (kind === 'user') return `/audit?${new URLSearchParams({ actor })}`;
  return kind === 'trust' ? trustLink(id) : `/keys/${id}`;
}

function noteOf({ program, silent, failed }: MovingInstance): string {
  if (failed) return `${program} has failed on the new values`;
  return silent ? `${program} is silent, and may still be running` : `${program} is running`;
}

function Line({
  state,
  note,
  action,
  children,
}: {
  state: keyof typeof STATES;
  note: ReactNode;
  action: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <li className="flex min-h-12 items-center gap-3 px-4 py-2">
      <div className="min-w-0 flex-1">
        <div className="truncate">{children}</div>
        <p className="text-muted text-xs wrap-anywhere">{note}</p>
      </div>
      <Badge tone={STATES[state][0]}>{STATES[state][1]}</Badge>
      {state === 'holding' && action}
    </li>
  );
}

/** Instances and holders on their way from an old value to a new one. `action` goes beside each that is waited for. */
export function MovingList({
  moving: { holders, instances },
  action,
}: {
  moving: Moving;
  action?: (actor: string, name: string) => ReactNode;
}): ReactNode {
  const reporting = new Set(instances.map(({ actor }) => actor));
  const noteFor = ({ actor, at, waitsFor }: MovingHolder): ReactNode => {
    if (waitsFor) return SYNC_NOTES[waitsFor];
    if (actor.startsWith('sync:')) return 'The platform has accepted the new value.';
    if (actor.startsWith('secret:')) return 'It still has the old password, written out.';
    return reporting.has(actor) ? (
      'Known by its running programs'
    ) : (
      <>
        Fetched <Time value={at} />. Only the fetch is known.
      </>
    );
  };
  return (
    <>
      {instances.length > 0 && (
        <ul aria-label="Running programs" className="divide-y border-b last:border-b-0">
          {instances.map((instance) => (
            <Line
              key={instance.id}
              state={instance.state}
              note={noteOf(instance)}
              action={action?.(`instance:${instance.id}`, instance.host)}
            >
              <bdi>{instance.host}</bdi>
            </Line>
          ))}
        </ul>
      )}
      {holders.length > 0 && (
        <ul aria-label="Holders" className="divide-y">
          {holders.map((holder) => (
            <Line
              key={holder.actor}
              state={holder.state}
              note={noteFor(holder)}
              action={action?.(holder.actor, holder.actorName)}
            >
              <Link className="link" href={pageOf(holder)}>
                {holder.actor.startsWith('sync:') && 'The sync '}
                {holder.actorName}
              </Link>
            </Line>
          ))}
        </ul>
      )}
    </>
  );
}
