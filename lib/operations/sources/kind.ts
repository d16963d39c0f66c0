import { sourceLink } from '@/lib/base/links';
import { SECOND } from '@/lib/base/time';
import { findByName } from '@/lib/operations/overview/search-named';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { aboutSources } from './source-concerns';
import { refuseSourceSecrets } from './source-secrets';
import { tendSources } from './tend-sources';
import { finishOrphans } from './work';

const actions = {
  'source.create': ['created the source', 'create the source'],
  'source.delete': ['deleted the source', 'delete the source'],
  'source.dismiss': ['stopped waiting for a holder of', 'dismiss a holder of'],
  'source.dryrun': ['made a dry run of the source', 'make a dry run of the source'],
  'source.prepare': ['prepared the accounts of', 'prepare the accounts of'],
  'source.remove': ['deleted the old access key of', 'delete the old access key of'],
  'source.rollback': ['published the former password of', 'roll back the source'],
  'source.retire': ['retired the old password of', 'retire the old password of'],
  'source.rotate': ['rotated the password of', 'rotate the password of'],
  'source.start': ['began to change a password of', 'begin to change a password of'],
  'source.update': ['changed the source', 'change the source'],
  'source.view': ['viewed sources', 'view sources', 'auditor'],
} satisfies Record<string, ActionEntry>;

export const sourcesKind: Kind<'source' | 'sourceWork', typeof actions> & { inUse: string } = {
  actions,
  tables: {
    source: {
      async describe(orm, id) {
        const row = await orm.source.findUnique({ where: { id }, include: { client: true } });
        return (
          row && { label: `The source ${row.name} of ${row.client.name}`, link: sourceLink(row.client.name, row.name) }
        );
      },
    },
    sourceWork: { describe: (_orm, id) => Promise.resolve({ label: `The pending password ${id}`, link: '/sources' }) },
  },
  targets: {
    source: {
      exists(orm, place) {
        const [client = '', name = ''] = place.split('/');
        return orm.source.count({ where: { name, client: { name: client } } });
      },
      menu: {
        label: 'Source',
        needs: 'source.view',
        find: findByName(
          'SELECT s.id, s.name, c.name AS other FROM sources s JOIN clients c ON c.id = s.client_id',
          ({ name, other }) => sourceLink(other, name),
        ),
      },
    },
  },
  concerns: [aboutSources],
  jobs: (store, stopping) => [
    { name: 'interrupted password rotations', every: 2 * SECOND, run: finishOrphans, reachesOut: true },
    { name: 'sources', every: 5 * SECOND, run: () => tendSources(store, stopping), reachesOut: true },
  ],
  client: {
    beforeChange: async ({ orm }, _caller, { client, names, madeBy }) =>
      madeBy === 'sources' ? undefined : refuseSourceSecrets(orm, client, names),
    beforeDeletion: null,
  },
  inUse: 'sources',
};
