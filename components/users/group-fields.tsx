import type { ReactNode } from 'react';
import { TextField, Ticks } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import type { GroupRecord } from '@/lib/pure/schemas/access';
import type { UserRecord } from '@/lib/pure/schemas/users';

/** The name of each possible member, by address. The group may have one who is newer than the page. */
function candidatesOf(users: UserRecord[], group?: GroupRecord): Map<string, string> {
  const labels = new Map(users.map(({ name, email }) => [email, `${name} (${email})`]));
  for (const email of group?.members ?? []) if (!labels.has(email)) labels.set(email, email);
  return labels;
}

export function readGroup(
  field: Fields,
  users: UserRecord[],
  group?: GroupRecord,
): { name: string; members: string[] } {
  return { name: field('name').trim(), members: [...candidatesOf(users, group).keys()].filter(field) };
}

export function GroupFields({ group, users }: { group?: GroupRecord; users: UserRecord[] }): ReactNode {
  const options = [...candidatesOf(users, group)].map(([email, label]) => ({
    name: email,
    label,
    ticked: group?.members.includes(email),
  }));
  return (
    <>
      <TextField name="name" label="Name" placeholder="developers" defaultValue={group?.name} />
      <Ticks legend="Members" options={options} />
    </>
  );
}
