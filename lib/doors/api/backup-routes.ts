import { backUpNow } from '@/lib/operations/backup/back-up-now';
import { listBackups } from '@/lib/operations/backup/list-backups';
import { getPause } from '@/lib/operations/resume/get-pause';
import { resume } from '@/lib/operations/resume/resume';
import * as schemas from '@/lib/pure/schemas/backups';
import { pageSchema, paging } from '@/lib/pure/schemas/common';
import { route } from './route';

export const backupRoutes = [
  route({
    method: 'post',
    path: '/backups',
    summary: 'Make a backup now',
    status: 201,
    gives: schemas.madeBackup,
    run: backUpNow,
  }),
  route({
    method: 'get',
    path: '/backups',
    summary: 'List backups, newest first',
    query: paging,
    gives: pageSchema(schemas.backupRecord),
    run: listBackups,
  }),
  route({
    method: 'get',
    path: '/resume',
    summary: 'See whether a restore has paused the installation, and who can get in again',
    gives: schemas.pauseState,
    run: getPause,
  }),
  route({
    method: 'post',
    path: '/resume',
    summary: 'End the pause after a restore',
    gives: schemas.resumed,
    run: resume,
  }),
];
