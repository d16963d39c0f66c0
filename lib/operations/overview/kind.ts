import { SECOND, sinceStart } from '@/lib/base/time';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { raiseConcerns } from './raise-concerns';
import { aboutSafekeeping } from './safety-concerns';

const actions = {
  'concern.raise': ['found that something needs attention:', 'raise a concern'],
  'database.encrypt': ['encrypted the database', 'encrypt the database'],
  'database.rekey': ['replaced the database key', 'replace the database key'],
  'database.repair': ['repaired', 'repair'],
  'metrics.view': ['read the metrics', 'read the metrics'],
  'server.view': ['viewed the server’s state', 'view the server’s state', 'auditor'],
} satisfies Record<string, ActionEntry>;

export const overviewKind: Kind<'state' | 'process' | 'lease' | 'raisedConcern', typeof actions> = {
  actions,
  tables: { state: {}, process: {}, lease: {}, raisedConcern: {} },
  targets: {},
  concerns: [aboutSafekeeping],
  // Not at once, since the start itself mends some, such as a backup that was missed.
  jobs: () => [
    { name: 'concerns', every: 10 * SECOND, run: async (store) => sinceStart() > 10 * SECOND && raiseConcerns(store) },
  ],
};
