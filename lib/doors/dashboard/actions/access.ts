'use server';

import { createGroup, deleteGroup, updateGroup } from '@/lib/operations/access/change-group';
import { createGrant } from '@/lib/operations/access/create-grant';
import { deleteGrant } from '@/lib/operations/access/delete-grant';
import { listScopeChoices, listSubjectChoices } from '@/lib/operations/access/grant-choices';
import { groupDeletion, groupUpdate, newGrant, newGroup } from '@/lib/pure/schemas/access';
import { byId, nothing } from '@/lib/pure/schemas/common';
import { action, change } from '../action';

export const createGrantAction = change(newGrant, createGrant);
export const deleteGrantAction = change(byId, deleteGrant);
export const createGroupAction = change(newGroup, createGroup);
export const updateGroupAction = change(groupUpdate, updateGroup);
export const deleteGroupAction = change(groupDeletion, deleteGroup);
export const scopeChoicesAction = action(nothing, listScopeChoices);
export const subjectChoicesAction = action(nothing, listSubjectChoices);
