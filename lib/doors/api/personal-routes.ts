import { listPersonal } from '@/lib/operations/personal/list-personal';
import { deletePersonal, setPersonal } from '@/lib/operations/personal/set-personal';
import { pageSchema } from '@/lib/pure/schemas/common';
import { personalBody, personalRecord, writtenPersonal } from '@/lib/pure/schemas/personal';
import { clientRef, secretRef } from '@/lib/pure/schemas/secrets';
import { route } from './route';

const value = { path: '/clients/{client}/personal/{name}', params: secretRef };

export const personalRoutes = [
  route({
    method: 'get',
    path: '/clients/{client}/personal',
    summary: 'List the names of your personal values',
    params: clientRef,
    gives: pageSchema(personalRecord),
    run: listPersonal,
  }),
  route({
    ...value,
    method: 'put',
    summary: 'Set a personal value',
    body: personalBody,
    gives: writtenPersonal,
    run: setPersonal,
  }),
  route({ ...value, method: 'delete', summary: 'Delete a personal value', status: 204, run: deletePersonal }),
];
