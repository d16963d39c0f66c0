import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { followRenamings } from './follow-renamings';

const actions = {
  'personal.delete': ['deleted their personal value of', 'delete their personal value of', 'read'],
  'personal.read': ['read their personal value of', 'read their personal values of', 'read'],
  'personal.write': ['set their personal value of', 'set their personal value of', 'read'],
} satisfies Record<string, ActionEntry>;

export const personalKind: Kind<'personalValue', typeof actions> = {
  actions,
  tables: {
    personalValue: {
      async describe(orm, id) {
        const row = await orm.personalValue.findUnique({ where: { id }, include: { user: true, client: true } });
        return (
          row && {
            label: `The personal value of ${row.user.email} for ${row.client.name}/${row.name}`,
            link: `/clients/${row.client.name}`,
          }
        );
      },
    },
  },
  targets: {},
  concerns: [],
  jobs: () => [],
  client: { beforeChange: (tx, _caller, change) => followRenamings(tx, change), beforeDeletion: null },
};
