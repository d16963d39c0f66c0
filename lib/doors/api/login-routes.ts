import { logOut } from '@/lib/operations/logins/end-short-key';
import { lendKey } from '@/lib/operations/logins/lend-key';
import { whoAmI } from '@/lib/operations/logins/who-am-i';
import { identity, lending } from '@/lib/pure/schemas/logins';
import { shortKeyRecord } from '@/lib/pure/schemas/trusts';
import { route } from './route';

export const loginRoutes = [
  route({
    method: 'post',
    path: '/logout',
    summary: 'End the calling key, if it is a short-lived one',
    status: 204,
    run: logOut,
  }),
  route({
    method: 'post',
    path: '/lend',
    summary: 'Get a short-lived key that can do less than the calling one',
    body: lending,
    status: 201,
    gives: shortKeyRecord,
    async run(store, _caller, input, { admitted }) {
      const { key, expiresAt } = await lendKey(store, admitted, input);
      return { key, expiresAt: expiresAt.toISOString() };
    },
  }),
  route({
    method: 'get',
    path: '/whoami',
    summary: 'Say whom the calling key stands for',
    gives: identity,
    run: (_store, _caller, _input, { admitted }) => whoAmI(admitted),
  }),
];
