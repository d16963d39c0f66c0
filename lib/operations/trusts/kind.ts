import { trustLink } from '@/lib/base/links';
import { findByName } from '@/lib/operations/overview/search-named';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { removeTrust } from './delete-trust';

const actions = {
  'trust.create': ['created the trust', 'create the trust'],
  'trust.delete': ['deleted the trust', 'delete a trust'],
  'trust.login': ['logged in', 'log in'],
  'trust.update': ['changed the trust', 'change a trust'],
  'trust.view': ['viewed trusts', 'view trusts', 'auditor'],
} satisfies Record<string, ActionEntry>;

export const trustsKind: Kind<'trust', typeof actions> & { inUse: string } = {
  actions,
  tables: {
    trust: {
      discard: (tx, id) => removeTrust(tx, id).then(() => 'It is deleted, with its grants and keys.'),
      async describe(orm, id) {
        const row = await orm.trust.findUnique({ where: { id } });
        return row && { label: `The trust ${row.name}`, link: trustLink(id) };
      },
    },
  },
  targets: {
    trust: {
      exists: (orm, id) => orm.trust.count({ where: { id } }),
      menu: {
        label: 'Trust',
        needs: 'trust.view',
        find: findByName('SELECT id, name, name AS other FROM trusts', ({ id }) => trustLink(id)),
      },
    },
  },
  concerns: [],
  jobs: () => [],
  inUse: 'trusts',
};
