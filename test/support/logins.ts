import { answerLogin } from '@/lib/operations/logins/answer-login';
import { beginDeviceLogin, finishDeviceLogin } from '@/lib/operations/logins/device-login';
import { createTrust } from '@/lib/operations/trusts/create-trust';
import { parse } from '@/lib/pure/schemas/common';
import { newTrust } from '@/lib/pure/schemas/trusts';
import { OPERATOR } from '@/lib/store/rights/caller';
import { visitorAt } from './users';

export const addTrust = async (store, body) => createTrust(store, OPERATOR, parse(newTrust, body));

export async function beginLogin(store, ip, asksForProtected) {
  const { deviceCode, userCode } = await beginDeviceLogin(store, visitorAt(ip), 'laptop', asksForProtected);
  return { code: userCode.replace('-', ''), finish: () => finishDeviceLogin(store, visitorAt(ip), deviceCode) };
}

export async function personalKey(store, caller, asksForProtected) {
  const { code, finish } = await beginLogin(store, undefined, asksForProtected);
  await answerLogin(store, caller, { code, approved: true });
  return finish();
}
