'use server';

import { answerLogin, describeLogin } from '@/lib/operations/logins/answer-login';
import { endPersonalKey } from '@/lib/operations/logins/end-short-key';
import { confirmIdentity } from '@/lib/operations/users/confirm-identity';
import { changePassword } from '@/lib/operations/users/own-password';
import { beginSecondFactor, confirmSecondFactor, removeSecondFactor } from '@/lib/operations/users/second-factor';
import { endOwnSession } from '@/lib/operations/users/sessions';
import { byId, nothing } from '@/lib/pure/schemas/common';
import { confirmation, loginAnswer, oneTimeCode, passwordChange } from '@/lib/pure/schemas/users';
import { action, change } from '../action';
import { signOut } from '../auth';

export const confirmIdentityAction = action(confirmation, confirmIdentity);
export const changePasswordAction = change(passwordChange, changePassword);
export const beginSecondFactorAction = action(nothing, beginSecondFactor);
export const confirmSecondFactorAction = change(oneTimeCode, confirmSecondFactor);
export const removeSecondFactorAction = change(nothing, removeSecondFactor);
export const endSessionAction = change(byId, endOwnSession);
export const endPersonalKeyAction = change(byId, endPersonalKey);
export const describeLoginAction = action(oneTimeCode, describeLogin);
export const answerLoginAction = action(loginAnswer, answerLogin);

export const signOutAction = action(nothing, async (store, user) => {
  await endOwnSession(store, user, { id: user.sessionId });
  await signOut({ redirect: false });
});
