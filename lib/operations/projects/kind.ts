import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';

const actions = {
  'client.update': ['changed the labels of', 'change the labels of'],
  'secret.compare': ['compared the secrets of', 'compare the secrets of', 'read'],
} satisfies Record<string, ActionEntry>;

export const projectsKind: Kind<never, typeof actions> & { inUse: string } = {
  actions,
  tables: {},
  targets: {},
  concerns: [],
  jobs: () => [],
  inUse: 'clients WHERE project IS NOT NULL',
};
