import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';

export const holdersKind: Kind<'holder' | 'holding', Record<never, ActionEntry>> = {
  actions: {},
  tables: { holder: {}, holding: {} },
  targets: {},
  concerns: [],
  jobs: () => [],
};
