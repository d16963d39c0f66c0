import { MINUTE, SECOND } from '@/lib/base/time';
import { about } from '@/lib/store/chain/event';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { forgetOldUsage } from './forget-old-usage';
import { aboutKeys } from './key-concerns';
import { findKey } from './key-record';
import { endKey, endKeysOf } from './revoke-key';
import { endExpiredDebugging } from './update-key';

const actions = {
  'access.refuse': ['was refused', 'use the API'],
  'admin.bootstrap': ['minted the first admin key', 'mint the first admin key'],
  'admin.recover': ['minted the recovery admin key', 'mint a recovery admin key'],
  'key.issue': ['issued the key', 'issue a key', 'manage'],
  'key.reissue': ['reissued the key', 'reissue the key', 'manage'],
  'key.revoke': ['revoked the key', 'revoke a key', 'manage'],
  'key.update': ['changed the key', 'change the key', 'manage'],
  'key.view': ['viewed keys', 'view keys', 'manage', 'auditor'],
} satisfies Record<string, ActionEntry>;

export const keysKind: Kind<'apiKey' | 'keyUsage' | 'keyDebugRecord', typeof actions> = {
  actions,
  tables: {
    apiKey: { discard: async (tx, id) => endKey(tx, await findKey(tx.orm, id)).then(() => 'It is revoked.') },
    keyUsage: {},
    keyDebugRecord: {},
  },
  targets: { key: { exists: (orm, id) => orm.apiKey.count({ where: { id } }), menu: null } },
  concerns: [aboutKeys],
  jobs: () => [
    { name: 'key use', every: 5 * SECOND, run: async ({ traffic }) => traffic.isDue() && traffic.flush() },
    { name: 'debug expiry', every: MINUTE, run: endExpiredDebugging },
    { name: 'old key use', every: 10 * MINUTE, run: forgetOldUsage },
  ],
  client: {
    beforeChange: null,
    async beforeDeletion(tx, caller, { id, name: client }) {
      const keys = (await endKeysOf(tx, id)).filter(({ revokedAt }) => revokedAt === null);
      for (const key of keys)
        tx.record(caller, {
          action: 'key.revoke',
          ...about.key({ ...key, client }),
          details: { reason: 'client_deleted' },
        });
      return { keys: keys.length };
    },
  },
};
