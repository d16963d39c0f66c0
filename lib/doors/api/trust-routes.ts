import { createTrust } from '@/lib/operations/trusts/create-trust';
import { deleteTrust } from '@/lib/operations/trusts/delete-trust';
import { listTrusts } from '@/lib/operations/trusts/list-trusts';
import { logIn } from '@/lib/operations/trusts/log-in';
import { updateTrust } from '@/lib/operations/trusts/update-trust';
import { byId, pageSchema, paging } from '@/lib/pure/schemas/common';
import { newTrust, shortKeyRecord, trustChanges, trustLogin, trustRecord } from '@/lib/pure/schemas/trusts';
import { openRoute, route } from './route';

export const loginRoute = openRoute({
  method: 'post',
  path: '/login',
  summary: 'Exchange a signed token for a short-lived key',
  body: trustLogin,
  gives: shortKeyRecord,
  async run(store, visitor, input) {
    const { key, expiresAt } = await logIn(store, visitor, input);
    return { key, expiresAt: expiresAt.toISOString() };
  },
});

export const trustRoutes = [
  route({
    method: 'post',
    path: '/trusts',
    summary: 'Create a trust',
    body: newTrust,
    status: 201,
    gives: trustRecord,
    run: createTrust,
  }),
  route({
    method: 'get',
    path: '/trusts',
    summary: 'List trusts',
    query: paging,
    gives: pageSchema(trustRecord),
    run: listTrusts,
  }),
  route({
    method: 'patch',
    path: '/trusts/{id}',
    summary: 'Change a trust',
    params: byId,
    body: trustChanges,
    gives: trustRecord,
    run: updateTrust,
  }),
  route({
    method: 'delete',
    path: '/trusts/{id}',
    summary: 'Delete a trust, with its grants and keys',
    params: byId,
    status: 204,
    run: deleteTrust,
  }),
];
