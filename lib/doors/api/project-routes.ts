import { createEnvironment } from '@/lib/operations/projects/create-environment';
import { diffClients } from '@/lib/operations/projects/diff-clients';
import { getProject } from '@/lib/operations/projects/get-project';
import { listProjects } from '@/lib/operations/projects/list-projects';
import { pageSchema } from '@/lib/pure/schemas/common';
import * as schemas from '@/lib/pure/schemas/projects';
import { clientRecord, clientRef, nameQuery } from '@/lib/pure/schemas/secrets';
import { route } from './route';

export const projectRoutes = [
  route({
    method: 'get',
    path: '/projects',
    summary: 'List projects with their environments',
    query: nameQuery,
    gives: pageSchema(schemas.projectRecord),
    run: listProjects,
  }),
  route({
    method: 'get',
    path: '/projects/{project}',
    summary: 'List a project’s names against its environments, without values',
    params: schemas.projectRef,
    query: nameQuery,
    gives: schemas.projectGrid,
    run: getProject,
  }),
  route({
    method: 'post',
    path: '/projects/{project}/environments',
    summary: 'Create a client from the names of another',
    params: schemas.projectRef,
    body: schemas.environmentBody,
    status: 201,
    gives: clientRecord,
    run: createEnvironment,
  }),
  route({
    method: 'get',
    path: '/clients/{client}/diff',
    summary: 'Compare two clients name by name, without values',
    params: clientRef,
    query: schemas.diffQuery,
    gives: pageSchema(schemas.difference),
    run: diffClients,
  }),
];
