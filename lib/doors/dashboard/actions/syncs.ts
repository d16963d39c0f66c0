'use server';

import { createSync, updateSync } from '@/lib/operations/syncs/change-sync';
import { deleteSync } from '@/lib/operations/syncs/delete-sync';
import { pushSync } from '@/lib/operations/syncs/push-sync';
import * as schemas from '@/lib/pure/schemas/syncs';
import { action, change } from '../action';

export const createSyncAction = action(schemas.newSync, createSync);
export const updateSyncAction = change(schemas.syncUpdate, updateSync);
export const deleteSyncAction = action(schemas.syncDeletion, deleteSync);
export const pushSyncAction = change(schemas.syncPush, pushSync);
