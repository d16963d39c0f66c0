import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Badge } from '@/components/ui/notice';
import { Card, Empty, Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { secretLink } from '@/lib/base/links';
import { plural } from '@/lib/base/text';
import type { SyncDetails } from '@/lib/pure/schemas/syncs';
import { LeftOutList } from './push-report';

const SHOWN = 100;
const STATES = {
  current: ['good', 'Accepted'],
  behind: ['warn', 'Has an old value'],
  undeployed: ['warn', 'Not deployed yet'],
  unknown: ['neutral', 'Not known'],
} as const;

/** The ledger, with those first that are not current. */
export function SyncCopies({ sync, actions }: { sync: SyncDetails; actions: ReactNode }): ReactNode {
  const { client, copies, leftOut, checkedAt } = sync;
  const ordered = copies.toSorted((one, other) => Number(one.state === 'current') - Number(other.state === 'current'));
  const description = (
    <>
      The names that this sync has written. It touches no other. Last checked: <Time value={checkedAt} />.
    </>
  );
  return (
    <Card title="Copies" description={description} actions={actions}>
      {leftOut.length > 0 && (
        <div className="grid grid-cols-1 gap-3 border-b p-4">
          <LeftOutList leftOut={leftOut} />
        </div>
      )}
      {copies.length === 0 ? (
        <Empty title="It has written nothing yet" />
      ) : (
        <Table label="Copies" columns={{ Name: '', State: 'w-40' }}>
          {ordered.slice(0, SHOWN).map(({ name, state }) => (
            <tr key={name}>
              <td>
                <Link href={secretLink(client, name)} className="row-link block truncate font-mono">
                  {name}
                </Link>
              </td>
              <td>
                <Badge tone={STATES[state][0]}>{STATES[state][1]}</Badge>
              </td>
            </tr>
          ))}
        </Table>
      )}
      {copies.length > SHOWN && (
        <p className="text-muted border-t px-4 py-2">
          And {plural(copies.length - SHOWN, 'other')}. <code>keyward syncs show</code> lists them all.
        </p>
      )}
    </Card>
  );
}
