import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Badge, type Tone } from '@/components/ui/notice';
import { Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { userLink } from '@/lib/base/links';
import { describeStatus } from '@/lib/base/text';
import type { UserRecord } from '@/lib/pure/schemas/users';

const TONES: Partial<Record<string, Tone>> = { active: 'good', invited: 'accent', disabled: 'neutral' };

function UserStatus(user: Pick<UserRecord, 'status' | 'inviteExpiresAt'>): ReactNode {
  const status = describeStatus(user);
  return <Badge tone={TONES[status] ?? 'warn'}>{status}</Badge>;
}

export function UserTable({ users }: { users: UserRecord[] }): ReactNode {
  return (
    <Table
      label="Users"
      columns={{
        Name: '',
        Role: 'w-20 sm:w-28',
        Status: 'w-28',
        'Second factor': 'w-32 max-md:hidden',
        'Last sign-in': 'w-36 max-sm:hidden',
      }}
    >
      {users.map(({ id, name, email, role, status, inviteExpiresAt, secondFactor, lastSignInAt }) => (
        <tr key={id}>
          <td>
            <Link href={userLink(id)} scroll={false} className="row-link block truncate font-medium">
              {name}
            </Link>
            <p className="text-muted truncate text-xs">{email}</p>
          </td>
          <td className="capitalize">{role}</td>
          <td>
            <UserStatus {...{ status, inviteExpiresAt }} />
          </td>
          <td className="text-muted max-md:hidden">{secondFactor ? 'On' : 'Off'}</td>
          <td className="text-muted max-sm:hidden">
            <Time value={lastSignInAt} />
          </td>
        </tr>
      ))}
    </Table>
  );
}
