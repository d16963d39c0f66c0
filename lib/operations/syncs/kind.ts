import { syncLink } from '@/lib/base/links';
import { SECOND } from '@/lib/base/time';
import { findByName } from '@/lib/operations/overview/search-named';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { followChanges } from './follow-changes';
import { aboutSyncs } from './sync-concerns';

const actions = {
  'sync.create': ['created the sync', 'create the sync'],
  'sync.delete': ['deleted the sync', 'delete the sync'],
  'sync.deploy': ['saw a deployment that has its values', 'see a deployment'],
  'sync.dryrun': ['made a dry run of the sync', 'make a dry run of the sync'],
  'sync.overwrite': ['asked to take over names for the sync', 'take over names for the sync'],
  'sync.push': ['pushed', 'push'],
  'sync.start': ['turned on the sync', 'turn on the sync'],
  'sync.stop': ['turned off the sync', 'turn off the sync'],
  'sync.update': ['changed the sync', 'change the sync'],
  'sync.view': ['viewed syncs', 'view syncs', 'auditor'],
} satisfies Record<string, ActionEntry>;

export const syncsKind: Kind<'sync' | 'syncCopy' | 'syncValue', typeof actions> & { inUse: string } = {
  actions,
  tables: {
    sync: {
      async describe(orm, id) {
        const row = await orm.sync.findUnique({ where: { id }, include: { client: true } });
        return (
          row && { label: `The sync ${row.name} of ${row.client.name}`, link: syncLink(row.client.name, row.name) }
        );
      },
    },
    syncCopy: {},
    syncValue: {},
  },
  targets: {
    sync: {
      exists(orm, place) {
        const [client = '', name = ''] = place.split('/');
        return orm.sync.count({ where: { name, client: { name: client } } });
      },
      menu: {
        label: 'Sync',
        needs: 'sync.view',
        find: findByName(
          'SELECT s.id, s.name, c.name AS other FROM syncs s JOIN clients c ON c.id = s.client_id',
          ({ name, other }) => syncLink(other, name),
        ),
      },
    },
  },
  concerns: [aboutSyncs],
  jobs: (store, stopping) => {
    const { look, idle } = followChanges(store, stopping);
    return [{ name: 'syncs', every: SECOND, run: look, idle, reachesOut: true }];
  },
  client: {
    beforeChange: null,
    // They go with their client, and their copies stay on the platforms.
    async beforeDeletion({ orm }, _caller, { id }): Promise<Record<string, number>> {
      const syncs = await orm.sync.count({ where: { clientId: id } });
      return syncs > 0 ? { syncs } : {};
    },
  },
  inUse: 'syncs',
};
