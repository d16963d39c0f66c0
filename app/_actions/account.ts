'use server';

import { byId, nothing } from '@/lib/schemas/common';
import { confirmation, oneTimeCode, passwordChange } from '@/lib/schemas/users';
import { confirmIdentity } from '@/lib/users/confirm-identity';
import { changePassword } from '@/lib/users/own-password';
import { beginSecondFactor, confirmSecondFactor, removeSecondFactor } from '@/lib/users/second-factor';
import { endOwnSession } from '@/lib/users/sessions';
import { action, change } from '../_server/action';
import { signOut } from '../_server/auth';

export const confirmIdentityAction = action(confirmation, confirmIdentity);
export const changePasswordAction = change(passwordChange, changePassword);
export const beginSecondFactorAction = action(nothing, beginSecondFactor);
export const confirmSecondFactorAction = change(oneTimeCode, confirmSecondFactor);
export const removeSecondFactorAction = change(nothing, removeSecondFactor);
export const endSessionAction = change(byId, endOwnSession);

export const signOutAction = action(nothing, async (store, user) => {
  await endOwnSession(store, user, { id: user.sessionId });
  await signOut({ redirect: false });
});
