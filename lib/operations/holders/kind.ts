import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';

const actions = {} satisfies Record<string, ActionEntry>;

export const holdersKind: Kind<'holder' | 'holding', typeof actions> = {
  actions,
  tables: { holder: {}, holding: {} },
  targets: {},
  concerns: [],
  jobs: () => [],
};
