import { userLink } from '@/lib/base/links';
import { findByName } from '@/lib/operations/overview/search-named';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { discardSecondFactor, isolateUser } from './isolate-user';

const actions = {
  'session.end': ['ended a session', 'end a session'],
  'user.accept': ['accepted an invitation', 'accept an invitation'],
  'user.confirm': ['confirmed their identity', 'confirm their identity'],
  'user.disable': ['disabled', 'disable a user'],
  'user.enable': ['enabled', 'enable a user'],
  'user.invite': ['invited', 'invite'],
  'user.password': ['changed their password', 'change their password'],
  'user.reset': ['reset the sign-in of', 'reset a sign-in'],
  'user.role': ['changed the role of', 'change a role'],
  'user.secondfactor': ['changed their second factor', 'change their second factor'],
  'user.setup': ['used the setup page to create or reset', 'use the setup page'],
  'user.signin': ['signed in', 'sign in'],
  'user.uninvite': ['ended the invitation of', 'end an invitation'],
  'user.view': ['viewed users', 'view users', 'auditor'],
} satisfies Record<string, ActionEntry>;

export const usersKind: Kind<'user' | 'secondFactor' | 'session' | 'throttle', typeof actions> = {
  actions,
  tables: {
    user: { discard: isolateUser },
    secondFactor: {
      discard: discardSecondFactor,
      async describe(orm, id) {
        const row = await orm.secondFactor.findUnique({ where: { id }, include: { user: true } });
        return row && { label: `The second factor of ${row.user.email}`, link: '/users' };
      },
    },
    session: { discard: null },
    throttle: {},
  },
  targets: {
    user: {
      exists: (orm, email) => orm.user.count({ where: { email } }),
      menu: {
        label: 'User',
        needs: 'user.view',
        find: findByName('SELECT id, name, email AS other FROM users', ({ id }) => userLink(id)),
      },
    },
  },
  concerns: [],
  jobs: () => [],
};
