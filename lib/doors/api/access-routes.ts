import { createGroup, deleteGroup, updateGroup } from '@/lib/operations/access/change-group';
import { listClientAccess } from '@/lib/operations/access/client-access';
import { createGrant } from '@/lib/operations/access/create-grant';
import { deleteGrant } from '@/lib/operations/access/delete-grant';
import { exportAccess } from '@/lib/operations/access/export-access';
import { listGrants } from '@/lib/operations/access/list-grants';
import { listGroups } from '@/lib/operations/access/list-groups';
import { updateUser } from '@/lib/operations/users/change-user';
import { inviteUser } from '@/lib/operations/users/invite-user';
import { getLeftBehind } from '@/lib/operations/users/left-behind';
import { listUsers } from '@/lib/operations/users/list-users';
import {
  accessExport,
  accessRecord,
  givenGrant,
  grantQuery,
  grantRecord,
  groupBody,
  groupRecord,
  groupRef,
  newGrant,
  newGroup,
} from '@/lib/pure/schemas/access';
import { byId, pageSchema, paging, parse, toPage } from '@/lib/pure/schemas/common';
import { clientRef } from '@/lib/pure/schemas/secrets';
import { invitation, invitedUser, leftBehind, userChanges, userRecord } from '@/lib/pure/schemas/users';
import { download } from './exchange';
import { requireOrigin } from './forwarded';
import { route } from './route';

const group = { path: '/groups/{name}', params: groupRef };

export const accessRoutes = [
  route({
    method: 'post',
    path: '/users',
    summary: 'Invite a user',
    body: invitation,
    status: 201,
    gives: invitedUser,
    async run(store, caller, input, { exchange }) {
      const origin = requireOrigin(exchange.incoming, store.config);
      const { token, expiresAt, ...user } = await inviteUser(store, caller, input);
      return { ...user, inviteUrl: `${origin}/invite#${token}`, inviteExpiresAt: expiresAt };
    },
  }),
  route({
    method: 'get',
    path: '/users',
    summary: 'List users',
    query: paging,
    gives: pageSchema(userRecord),
    run: async (store, caller, { cursor, limit }) =>
      toPage(await listUsers(store, caller, { cursor, take: limit + 1 }), limit, ({ id }) => id),
  }),
  route({
    method: 'patch',
    path: '/users/{id}',
    summary: 'Change a user’s role, or disable or enable them',
    params: byId,
    body: userChanges,
    gives: userRecord,
    run: updateUser,
  }),
  route({
    method: 'get',
    path: '/users/{id}/left-behind',
    summary: 'List the keys and invitations that disabling a user would end',
    params: byId,
    gives: leftBehind,
    run: getLeftBehind,
  }),
  route({
    method: 'post',
    path: '/groups',
    summary: 'Create a group',
    body: newGroup,
    status: 201,
    gives: groupRecord,
    run: createGroup,
  }),
  route({
    method: 'get',
    path: '/groups',
    summary: 'List groups',
    query: paging,
    gives: pageSchema(groupRecord),
    run: listGroups,
  }),
  route({
    ...group,
    method: 'put',
    summary: 'Replace a group’s members, and perhaps its name',
    body: groupBody,
    gives: groupRecord,
    run: (store, caller, input, { params }) =>
      updateGroup(store, caller, { ...input, group: parse(groupRef, params).name }),
  }),
  route({ ...group, method: 'delete', summary: 'Delete a group and its grants', status: 204, run: deleteGroup }),
  route({
    method: 'post',
    path: '/grants',
    summary: 'Give access',
    body: newGrant,
    status: 201,
    gives: givenGrant,
    run: createGrant,
  }),
  route({
    method: 'get',
    path: '/grants',
    summary: 'List grants, oldest first',
    query: grantQuery,
    gives: pageSchema(grantRecord),
    run: listGrants,
  }),
  route({
    method: 'delete',
    path: '/grants/{id}',
    summary: 'Take access away',
    params: byId,
    status: 204,
    run: deleteGrant,
  }),
  route({
    method: 'get',
    path: '/clients/{client}/access',
    summary: 'List who can reach a client, and through what',
    params: clientRef,
    query: paging,
    gives: pageSchema(accessRecord),
    run: listClientAccess,
  }),
  route({
    method: 'get',
    path: '/access/export',
    summary: 'Export who can reach which client, through what, and when they last did',
    query: accessExport,
    gives: ['text/csv', 'application/json'],
    async run(store, caller, input) {
      const file = await exportAccess(store, caller, input);
      return download(file, file.content);
    },
  }),
];
