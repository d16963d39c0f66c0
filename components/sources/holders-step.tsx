import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { Link } from '@/components/ui/link';
import { Badge } from '@/components/ui/notice';
import { Card } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { trustLink } from '@/lib/base/links';
import { plural } from '@/lib/base/text';
import { dismissHolderAction, retirePasswordAction } from '@/lib/doors/dashboard/actions/sources';
import type { SourceDetails } from '@/lib/pure/schemas/sources';

const STATES = {
  holding: ['warn', 'Has the old one'],
  moved: ['good', 'Moved'],
  dismissed: ['neutral', 'Dismissed'],
} as const;

const pageOf = (actor: string): string =>
  actor.startsWith('trust:') ? trustLink(actor.slice('trust:'.length)) : actor.replace('key:', '/keys/');

export function HoldersStep({
  source: { client, name, holders, waitingFor, retiresAt },
}: {
  source: SourceDetails;
}): ReactNode {
  const dismiss = useAction(dismissHolderAction);
  const retire = useAction(retirePasswordAction);
  const held = waitingFor > 0;
  const retireButton = (
    <AdminOnly>
      <FormDialog
        button={{ label: held ? 'Retire it anyway' : 'Retire it now', variant: held ? 'risky' : 'primary' }}
        title="Retire the old password?"
        description={
          held
            ? `${plural(waitingFor, 'holder')} will fail to log in until it fetches the new one.`
            : 'Replicas that share a key count as one. Any that has not restarted yet will fail to log in.'
        }
        typed={held ? 'retire' : undefined}
        submit="Retire"
        variant={held ? 'danger' : 'primary'}
        action={() => retire({ client, name, force: held })}
      />
    </AdminOnly>
  );
  const description = (
    <>
      {held ? `Waiting for ${plural(waitingFor, 'holder')} to fetch the new one.` : 'No key or trust is waited for.'}{' '}
      {retiresAt ? (
        <>
          Keyward retires it <Time value={retiresAt} />.
        </>
      ) : (
        'Keyward retires it an hour after the last has moved.'
      )}
    </>
  );
  return (
    <Card title="The old password still logs in" description={description} actions={retireButton}>
      {holders.length > 0 && (
        <ul aria-label="Holders" className="divide-y">
          {holders.map(({ actor, actorName, state, at }) => (
            <li key={actor} className="flex min-h-12 items-center gap-3 px-4 py-2">
              <div className="min-w-0 flex-1">
                <Link className="link block truncate" href={pageOf(actor)}>
                  {actorName}
                </Link>
                <p className="text-muted text-xs">
                  Fetched <Time value={at} />
                </p>
              </div>
              <Badge tone={STATES[state][0]}>{STATES[state][1]}</Badge>
              {state === 'holding' && (
                <AdminOnly>
                  <FormDialog
                    button={{ label: 'Dismiss', variant: 'quiet', 'aria-label': `Dismiss ${actorName}` }}
                    title={`Stop waiting for ${actorName}?`}
                    description="Do this if it no longer runs, or fetches the secrets each time that it starts."
                    submit="Dismiss"
                    action={() => dismiss({ client, name, actor })}
                  />
                </AdminOnly>
              )}
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}
