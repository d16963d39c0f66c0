import type { ReactNode } from 'react';
import { TextField, Ticks } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import type { GroupRecord } from '@/lib/pure/schemas/access';
import type { UserRecord } from '@/lib/pure/schemas/users';

export function readGroup(field: Fields, users: UserRecord[]): { name: string; members: string[] } {
  return { name: field('name').trim(), members: users.filter(({ id }) => field(id)).map(({ email }) => email) };
}

export function GroupFields({ group, users }: { group?: GroupRecord; users: UserRecord[] }): ReactNode {
  const options = users.map(({ id, name, email }) => ({
    name: id,
    label: `${name} (${email})`,
    ticked: group?.members.includes(email),
  }));
  return (
    <>
      <TextField name="name" label="Name" placeholder="developers" defaultValue={group?.name} />
      <Ticks legend="Members" options={options} />
    </>
  );
}
