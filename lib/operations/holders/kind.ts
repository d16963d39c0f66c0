import { HOUR } from '@/lib/base/time';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { closeEmptiedLeaks } from './leaks';

const actions = {
  'exposure.dismiss': ['dismissed the values to change after', 'dismiss the values to change after'],
} satisfies Record<string, ActionEntry>;

export const holdersKind: Kind<'holder' | 'leak', typeof actions> = {
  actions,
  tables: { holder: {}, leak: {} },
  targets: {},
  concerns: [],
  jobs: () => [{ name: 'emptied checklists', every: HOUR, run: closeEmptiedLeaks }],
};
