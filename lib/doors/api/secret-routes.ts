import { KeywardError } from '@/lib/base/errors';
import { deleteSecret } from '@/lib/operations/changes/delete-secret';
import { writeSecret } from '@/lib/operations/changes/write-secret';
import { getClientRecord } from '@/lib/operations/clients/client-record';
import { createClient } from '@/lib/operations/clients/create-client';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { listClients } from '@/lib/operations/clients/list-clients';
import { updateClient } from '@/lib/operations/clients/update-client';
import { listDue } from '@/lib/operations/due/list-due';
import { setDue } from '@/lib/operations/due/set-due';
import { importPersonal } from '@/lib/operations/imports/import-personal';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { overridable } from '@/lib/operations/protection/overridable';
import { listSecrets } from '@/lib/operations/secrets/list-secrets';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { pageSchema } from '@/lib/pure/schemas/common';
import * as schemas from '@/lib/pure/schemas/secrets';
import { route } from './route';
import { serveExport } from './serve-export';

const client = { path: '/clients/{client}', params: schemas.clientRef };
const secret = { path: '/clients/{client}/secrets/{name}', params: schemas.secretRef };

export const secretRoutes = [
  route({
    method: 'post',
    path: '/clients',
    summary: 'Create a client',
    body: schemas.newClient,
    status: 201,
    gives: schemas.clientRecord,
    run: (store, caller, input) => createClient(store, caller, input),
  }),
  route({
    method: 'get',
    path: '/clients',
    summary: 'List clients',
    query: schemas.nameQuery,
    gives: pageSchema(schemas.clientRecord),
    run: listClients,
  }),
  route({ ...client, method: 'get', summary: 'Get a client', gives: schemas.clientRecord, run: getClientRecord }),
  route({
    ...client,
    method: 'patch',
    summary: 'Change a client’s project, environment, includes or protection',
    body: schemas.clientSettings,
    gives: schemas.updatedClient,
    run: overridable(updateClient),
  }),
  route({
    ...client,
    method: 'delete',
    summary: 'Delete a client and its secrets, and revoke its keys',
    status: 204,
    run: deleteClient,
  }),
  route({
    ...client,
    method: 'get',
    path: `${client.path}/secrets`,
    summary: 'List a client’s secrets, without values',
    query: schemas.nameQuery,
    gives: pageSchema(schemas.secretRecord),
    run: listSecrets,
  }),
  route({
    ...secret,
    method: 'put',
    summary: 'Write a new version of a secret',
    body: schemas.secretBody,
    gives: schemas.writtenSecret,
    run: writeSecret,
  }),
  route({
    ...secret,
    method: 'get',
    summary: 'Read a secret',
    query: schemas.versionQuery,
    gives: schemas.plaintextSecret,
    run: readSecretPlaintext,
  }),
  route({
    ...secret,
    method: 'put',
    path: `${secret.path}/due`,
    summary: 'Set the date or interval by which a secret must be changed',
    body: schemas.dueBody,
    gives: schemas.dueSetting,
    run: setDue,
  }),
  route({
    method: 'get',
    path: '/due',
    summary: 'List the secrets that are overdue or soon due',
    query: schemas.dueQuery,
    gives: schemas.dueList,
    run: listDue,
  }),
  route({
    ...secret,
    method: 'delete',
    summary: 'Delete a secret',
    status: 204,
    async run(store, caller, ref, { exchange }) {
      const { warning } = await deleteSecret(store, caller, ref);
      if (warning) exchange.headers['Keyward-Warning'] = warning;
    },
  }),
  route({
    ...client,
    method: 'post',
    path: `${client.path}/import`,
    summary: 'Import a file, all or nothing',
    query: schemas.importQuery,
    upload: true,
    gives: schemas.importResult,
    run: (store, caller, input) => {
      if (input.propose && (input.personal || input.markSettings))
        throw new KeywardError('invalid_input', 'A proposal holds no personal value, and marks no setting.');
      return (input.personal ? importPersonal : overridable(importSecrets))(store, caller, input);
    },
  }),
  route({
    ...client,
    method: 'get',
    path: `${client.path}/export`,
    summary: 'Export all of a client’s secrets',
    query: schemas.exportQuery,
    gives: ['application/json', 'application/yaml', 'text/plain'],
    conditional: true,
    run: serveExport,
  }),
];
