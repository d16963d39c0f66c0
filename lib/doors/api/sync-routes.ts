import { createSync, updateSync } from '@/lib/operations/syncs/change-sync';
import { deleteSync } from '@/lib/operations/syncs/delete-sync';
import { getSync, listSyncs } from '@/lib/operations/syncs/list-syncs';
import { pushSync } from '@/lib/operations/syncs/push-sync';
import { pageSchema, paging } from '@/lib/pure/schemas/common';
import { clientRef } from '@/lib/pure/schemas/secrets';
import * as schemas from '@/lib/pure/schemas/syncs';
import { route } from './route';

const syncs = { path: '/clients/{client}/syncs', params: clientRef };
const sync = { path: `${syncs.path}/{name}`, params: schemas.syncRef };

export const syncRoutes = [
  route({
    ...syncs,
    method: 'post',
    summary: 'Create a sync, which sends nothing until its first push',
    body: schemas.syncBody,
    status: 201,
    gives: schemas.syncRecord,
    run: createSync,
  }),
  route({
    ...syncs,
    method: 'get',
    summary: 'List a client’s syncs',
    query: paging,
    gives: pageSchema(schemas.syncRecord),
    run: listSyncs,
  }),
  route({
    ...sync,
    method: 'get',
    summary: 'Get a sync, with its copies and what it leaves out',
    gives: schemas.syncDetails,
    run: getSync,
  }),
  route({
    ...sync,
    method: 'patch',
    summary: 'Change a sync. With another target it is off until its next push.',
    body: schemas.syncChanges,
    gives: schemas.syncRecord,
    run: updateSync,
  }),
  route({
    ...sync,
    method: 'delete',
    summary: 'Delete a sync, with or without its copies',
    query: schemas.deletionQuery,
    status: 204,
    run: deleteSync,
  }),
  route({
    ...sync,
    method: 'post',
    path: `${sync.path}/push`,
    summary: 'Push a client’s secrets to the platform, or make a dry run',
    body: schemas.pushBody,
    gives: schemas.pushReport,
    run: pushSync,
  }),
];
