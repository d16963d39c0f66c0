import { SECOND } from '@/lib/base/time';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { backUpOnSchedule } from './back-up-on-schedule';
import { recordNotedBackups } from './unrecorded-backups';

const actions = {
  'backup.create': ['made a backup', 'make a backup'],
  'backup.restore': ['restored a backup', 'restore a backup'],
} satisfies Record<string, ActionEntry>;

export const backupKind: Kind<never, typeof actions> = {
  actions,
  tables: {},
  targets: {},
  concerns: [],
  jobs: (store, stopping) => [
    { name: 'backup', every: 5 * SECOND, run: () => backUpOnSchedule(store, stopping) },
    { name: 'unrecorded backups', every: 10 * SECOND, run: recordNotedBackups },
  ],
};
