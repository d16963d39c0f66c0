import type { ReactNode } from 'react';
import { ButtonLink } from '@/components/ui/button';
import { Link } from '@/components/ui/link';
import { Badge, Notice } from '@/components/ui/notice';
import { Card } from '@/components/ui/page';
import { proposalLink, secretLink } from '@/lib/base/links';
import type { ReplacementRecord } from '@/lib/pure/schemas/replacements';
import { ReplaceLink } from './replace-link';

const CHANGED = { moving: 'Was changed', ready: 'Was changed', done: 'Was changed', rolled_back: 'Was changed back' };

function NextStep({ proposal, ...place }: Parameters<typeof ReplaceLink>[0] & { proposal?: string }): ReactNode {
  return proposal ? (
    <ButtonLink href={proposalLink(proposal)}>Waits for approval</ButtonLink>
  ) : (
    <ReplaceLink {...place} />
  );
}

/** What still has the old value comes first. */
export function PlaceList({
  record: { id, state, places, left, partial, leaked, endedAt, proposals = [] },
}: {
  record: ReplacementRecord;
}): ReactNode {
  const stillOld = new Set(left.map(({ client, name }) => `${client}/${name}`));
  const lines: (ReplacementRecord['left'][number] & { isLeft: boolean })[] = [
    ...left.map((place) => ({ ...place, isLeft: true })),
    ...places
      .filter((place) => !stillOld.has(`${place.client}/${place.name}`))
      .map((place) => ({ ...place, isLeft: false })),
  ];
  const proposalFor = ({ client, name }: { client: string; name: string }): string | undefined =>
    places.some((place) => place.client === client && place.name === name)
      ? proposals.find((one) => one.client === client)?.id
      : undefined;
  return (
    <Card title="Places">
      {partial && !endedAt && (
        <div className="border-b p-3">
          <Notice>
            You do not see every client, so the old value may be in use in others. Ask an admin before you revoke it.
          </Notice>
        </div>
      )}
      <ul className="divide-y">
        {lines.map(({ client, name, inside, isLeft }) => (
          <li
            key={`${isLeft}/${client}/${name}`}
            className="flex min-h-12 flex-wrap items-center gap-x-3 gap-y-1.5 px-4 py-2"
          >
            <div className="min-w-0 flex-1 basis-40 wrap-anywhere">
              {id ? (
                <Link className="link" href={secretLink(client, name)}>
                  <code>
                    {client}/{name}
                  </code>
                </Link>
              ) : (
                <code>
                  {client}/{name}
                </code>
              )}
              {inside && (
                <p className="text-muted text-xs">
                  It is written out in a longer text. Edit that, or make it a template.
                </p>
              )}
            </div>
            <Badge tone={isLeft ? 'warn' : 'neutral'}>
              {isLeft ? `${id ? 'Has' : 'Keeps'} the old value` : id ? CHANGED[state] : 'Gets the new value'}
            </Badge>
            {isLeft && id && !inside && (
              <NextStep {...{ client, name, leaked }} proposal={proposalFor({ client, name })} />
            )}
          </li>
        ))}
      </ul>
    </Card>
  );
}
