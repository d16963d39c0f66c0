import { ignore, unlessStopped } from '@/lib/base/async';
import { HOUR, SECOND } from '@/lib/base/time';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { backUpOnSchedule } from './back-up-on-schedule';
import { aboutBackups } from './backup-concerns';
import { checkAgain } from './checked-files';
import { recordNotedBackups } from './unrecorded-backups';

const actions = {
  'backup.acknowledge': ['noted that backups share a disk with the data', 'dismiss the notice about backups'],
  'backup.copy': ['copied a backup to the bucket', 'copy a backup to the bucket'],
  'backup.create': ['made a backup', 'make a backup'],
  'backup.request': ['asked for a backup', 'ask for a backup'],
  'backup.restore': ['restored a backup', 'restore a backup'],
  'backup.view': ['viewed backups', 'view backups', 'auditor'],
  'server.pause': ['paused the installation', 'pause the installation'],
  'server.resume': ['resumed the installation', 'resume the installation'],
} satisfies Record<string, ActionEntry>;

export const backupKind: Kind<'backupSchedule' | 'backupFile', typeof actions> = {
  actions,
  tables: { backupSchedule: {}, backupFile: {} },
  targets: {},
  concerns: [aboutBackups],
  jobs: (store, stopping) => [
    {
      name: 'backup',
      every: 5 * SECOND,
      run: () => backUpOnSchedule(store, stopping),
      bell: store.backupBell,
      reachesOut: true,
    },
    {
      name: 'touched backups',
      every: HOUR,
      run: () => unlessStopped(checkAgain(store, 'touched', stopping), stopping).catch(ignore),
    },
    { name: 'unrecorded backups', every: 10 * SECOND, run: recordNotedBackups },
  ],
};
