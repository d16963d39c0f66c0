import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { carryMarks } from './set-sensitive';

const actions = {
  'secret.find': ['searched a text for secrets', 'search a text for secrets', 'read'],
  'secret.sensitive': ['changed the sensitive mark of', 'change the sensitive mark of', 'write'],
} satisfies Record<string, ActionEntry>;

export const valuesKind: Kind<'filling', typeof actions> = {
  actions,
  tables: { filling: {} },
  targets: {},
  concerns: [],
  jobs: () => [],
  client: {
    beforeChange: (tx, caller, change) => Promise.resolve(() => carryMarks(tx, caller, change).then(() => undefined)),
    async beforeDeletion({ orm }, _caller, { id }) {
      await orm.filling.updateMany({ where: { clientId: id }, data: { inForce: null, sketch: null } });
      return {};
    },
  },
};
