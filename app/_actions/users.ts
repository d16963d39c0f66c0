'use server';

import { byId } from '@/lib/schemas/common';
import { disabling, invitation, roleChange } from '@/lib/schemas/users';
import { changeRole, disableUser, enableUser } from '@/lib/users/change-user';
import { inviteUser, resetSignIn } from '@/lib/users/invite-user';
import { change } from '../_server/action';

export const inviteUserAction = change(invitation, inviteUser);
export const resetSignInAction = change(byId, resetSignIn);
export const changeRoleAction = change(roleChange, changeRole);
export const disableUserAction = change(disabling, disableUser);
export const enableUserAction = change(byId, enableUser);
