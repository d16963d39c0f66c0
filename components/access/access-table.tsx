import type { ReactNode } from 'react';
import { Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { describeScope } from '@/lib/pure/access';
import type { AccessRecord } from '@/lib/pure/schemas/access';
import { LevelBadge } from './level-badge';
import { RemoveGrant } from './remove-grant';

const KINDS: Record<string, string> = { group: 'Group', key: 'API key', trust: 'Trust', sync: 'Sync' };
const WAYS: Record<string, string> = {
  'role:admin': 'The role admin',
  'role:auditor': 'The role auditor',
  'tier:admin': 'Being an admin key',
  sync: 'Keeping a copy on a platform',
  binding: 'Being bound to this client',
};

function wayOf({ through, grant }: AccessRecord): string {
  if (!grant) return WAYS[through] ?? through.replace(/^include:(.*)/, 'The client $1, which includes it');
  return `${through === 'grant' ? 'A grant' : `The group ${grant.subjectName},`} on ${describeScope(grant)}`;
}

/** `removable` has the ids of the grants that the viewer may remove. */
export function AccessTable({ records, removable }: { records: AccessRecord[]; removable: string[] }): ReactNode {
  return (
    <Table label="Access" columns={{ Who: '', Level: 'w-20 sm:w-24', Through: 'w-2/5 max-sm:hidden', Actions: 'w-24' }}>
      {records.map((record) => {
        const { subject, subjectName, level, through, grant } = record;
        const [kind = '', name] = subject.split(/:(.*)/);
        const expiry = grant?.expiresAt && (
          <>
            {' '}
            · expires <Time value={grant.expiresAt} />
          </>
        );
        return (
          <tr key={`${subject} ${level} ${grant?.id ?? through}`}>
            <td>
              <p className="truncate font-medium">{subjectName}</p>
              <p className="text-muted truncate text-xs">{KINDS[kind] ?? name}</p>
              <p className="text-muted text-xs sm:hidden">
                {wayOf(record)}
                {expiry}
              </p>
            </td>
            <td>
              <LevelBadge level={level} />
            </td>
            <td className="max-sm:hidden">
              <p>{wayOf(record)}</p>
              {grant && (
                <p className="text-muted text-xs">
                  Given by {grant.grantedBy}
                  {expiry}
                </p>
              )}
            </td>
            <td>{grant && through === 'grant' && removable.includes(grant.id) && <RemoveGrant grant={grant} />}</td>
          </tr>
        );
      })}
    </Table>
  );
}
