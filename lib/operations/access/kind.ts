import { groupLink } from '@/lib/base/links';
import { SECOND } from '@/lib/base/time';
import { findByName } from '@/lib/operations/overview/search-named';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { sweepForgeries, type Cursors } from './find-forgeries';
import { aboutForgeries } from './forgery-concerns';

const actions = {
  'access.export': ['exported the access review', 'export the access review', 'auditor'],
  'grant.create': ['gave access to', 'give access', 'manage'],
  'grant.delete': ['took access from', 'take access away', 'manage'],
  'grant.view': ['viewed access', 'view access', 'manage', 'auditor'],
  'group.create': ['created the group', 'create the group'],
  'group.delete': ['deleted the group', 'delete the group'],
  'group.update': ['changed the group', 'change the group'],
  'rights.discard': ['discarded the forged row of', 'discard forged rows'],
  'rights.forged': ['found a forged row of', 'use a forged row'],
  'rights.sign': ['signed the rows that give access', 'sign the rows that give access'],
} satisfies Record<string, ActionEntry>;

export const accessKind: Kind<'group' | 'membership' | 'grant', typeof actions> = {
  actions,
  tables: { group: { discard: null }, membership: { discard: null }, grant: { discard: null } },
  targets: {
    group: {
      exists: (orm, name) => orm.group.count({ where: { name } }),
      menu: {
        label: 'Group',
        needs: 'user.view',
        find: findByName('SELECT id, name, name AS other FROM "groups"', ({ name }) => groupLink(name)),
      },
    },
  },
  concerns: [aboutForgeries],
  jobs: () => {
    const swept: Cursors = {};
    return [{ name: 'signatures', every: 10 * SECOND, run: (store) => sweepForgeries(store, swept, 500) }];
  },
  client: { beforeChange: null, beforeDeletion: null },
};
