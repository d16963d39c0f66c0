import { HOUR } from '@/lib/base/time';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { forgetRevocations } from './confirm-revoked';
import { closeEmptiedLeaks } from './leaks';

const actions = {
  'exposure.confirm': [
    'confirmed the revocation of an old value of',
    'confirm the revocation of an old value',
    'manage',
  ],
  'exposure.dismiss': ['dismissed the values to change after', 'dismiss the values to change after'],
  'secret.leak': ['reported a leak of', 'report a leak of', 'manage'],
} satisfies Record<string, ActionEntry>;

export const checklistsKind: Kind<'leak' | 'revocation', typeof actions> = {
  actions,
  tables: { leak: {}, revocation: {} },
  targets: {},
  concerns: [],
  jobs: () => [{ name: 'emptied checklists', every: HOUR, run: closeEmptiedLeaks }],
  client: {
    beforeChange: (tx, _caller, change) => Promise.resolve(() => forgetRevocations(tx, change)),
    beforeDeletion: null,
  },
};
