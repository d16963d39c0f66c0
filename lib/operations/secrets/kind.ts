import { secretLink } from '@/lib/base/links';
import { MINUTE } from '@/lib/base/time';
import { purgeExpiredSecrets } from '@/lib/operations/changes/purge-secret';
import { aboutDue } from '@/lib/operations/due/due-concerns';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';

const actions = {
  'secret.change': ['changed secrets of', 'change secrets of', 'write'],
  'secret.copy': ['copied secrets into', 'copy secrets into', 'write'],
  'secret.delete': ['deleted', 'delete', 'write'],
  'secret.due': ['changed the due date of', 'change the due date of', 'write'],
  'secret.export': ['exported the secrets of', 'export the secrets of', 'read'],
  'secret.import': ['imported secrets into', 'import secrets into', 'write'],
  'secret.note': ['changed the note on', 'change the note on', 'write'],
  'secret.purge': ['permanently removed', 'permanently remove', 'manage'],
  'secret.read': ['read', 'read', 'read'],
  'secret.restore': ['restored', 'restore', 'write'],
  'secret.undo': ['undid a change of', 'undo a change of', 'write'],
  'secret.use': ['used', 'use'],
  'secret.write': ['wrote', 'write', 'write'],
} satisfies Record<string, ActionEntry>;

export const secretsKind: Kind<'secret' | 'secretVersion' | 'change' | 'lastFetch', typeof actions> = {
  actions,
  tables: {
    secret: {},
    secretVersion: {
      async describe(orm, id) {
        const row = await orm.secretVersion.findUnique({
          where: { id },
          include: { client: true },
          omit: { value: true },
        });
        return (
          row && {
            label: `${row.client.name}/${row.name} version ${row.version}`,
            link: secretLink(row.client.name, row.name),
          }
        );
      },
    },
    change: {},
    lastFetch: {},
  },
  targets: {},
  concerns: [aboutDue],
  jobs: () => [{ name: 'purge', every: 10 * MINUTE, run: purgeExpiredSecrets }],
  client: {
    beforeChange: null,
    beforeDeletion: async ({ orm }, _caller, { id }) => ({
      secrets: await orm.secret.count({ where: { clientId: id, deletedAt: null } }),
    }),
  },
};
