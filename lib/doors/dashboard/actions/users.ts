'use server';

import { changeRole, disableUser, enableUser } from '@/lib/operations/users/change-user';
import { inviteUser, resetSignIn } from '@/lib/operations/users/invite-user';
import { byId } from '@/lib/pure/schemas/common';
import { disabling, invitation, roleChange } from '@/lib/pure/schemas/users';
import { change } from '../action';

export const inviteUserAction = change(invitation, inviteUser);
export const resetSignInAction = change(byId, resetSignIn);
export const changeRoleAction = change(roleChange, changeRole);
export const disableUserAction = change(disabling, disableUser);
export const enableUserAction = change(byId, enableUser);
