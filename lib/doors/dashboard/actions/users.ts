'use server';

import { updateUser } from '@/lib/operations/users/change-user';
import { inviteUser, resetSignIn } from '@/lib/operations/users/invite-user';
import { getLeftBehind } from '@/lib/operations/users/left-behind';
import { byId } from '@/lib/pure/schemas/common';
import { invitation, userUpdate } from '@/lib/pure/schemas/users';
import { action, change } from '../action';

export const inviteUserAction = change(invitation, inviteUser);
export const resetSignInAction = change(byId, resetSignIn);
export const updateUserAction = change(userUpdate, updateUser);
export const leftBehindAction = action(byId, getLeftBehind);
