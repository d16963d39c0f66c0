import { SECOND } from '@/lib/base/time';
import { findByName } from '@/lib/operations/overview/search-named';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { followCredentials } from './follow-credentials';

const actions = {
  'upstream.call': ['called the upstream', 'call the upstream'],
  'upstream.create': ['created the upstream', 'create an upstream'],
  'upstream.delete': ['deleted the upstream', 'delete an upstream'],
  'upstream.update': ['changed the upstream', 'change an upstream'],
  'upstream.view': ['viewed upstreams', 'view upstreams', 'auditor'],
} satisfies Record<string, ActionEntry>;

export const upstreamsKind: Kind<'upstream' | 'tokenUsage' | 'tokenHold', typeof actions> & { inUse: string } = {
  actions,
  tables: {
    upstream: {
      async describe(orm, id) {
        const row = await orm.upstream.findUnique({ where: { id } });
        return row && { label: `The upstream ${row.name}`, link: '/upstreams' };
      },
    },
    tokenUsage: {},
    tokenHold: {},
  },
  targets: {
    upstream: {
      exists: (orm, name) => orm.upstream.count({ where: { name } }),
      menu: {
        label: 'Upstream',
        needs: 'upstream.view',
        find: findByName('SELECT id, name, name AS other FROM upstreams', ({ name }) => `/upstreams#upstream-${name}`),
      },
    },
  },
  concerns: [],
  jobs: () => [{ name: 'token counts', every: SECOND, run: ({ tokens }) => tokens.flush() }],
  // It outlives its client, and its calls then fail.
  client: { beforeChange: followCredentials, beforeDeletion: null },
  inUse: 'upstreams',
};
