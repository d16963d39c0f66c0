import type { ReactNode } from 'react';
import { SelectField } from '@/components/ui/fields';
import type { Role } from '@/lib/pure/schemas/users';

const ROLES: Record<Role, string> = {
  member: 'Member: only what you give',
  auditor: 'Auditor: names, keys and events',
  admin: 'Admin: may do everything',
};

export function RoleField({ role, onChange }: { role: Role; onChange?: (role: Role) => void }): ReactNode {
  return (
    <SelectField
      name="role"
      label="Role"
      defaultValue={role}
      options={Object.entries(ROLES)}
      onChange={(event) => onChange?.(event.target.value as Role)}
    />
  );
}
