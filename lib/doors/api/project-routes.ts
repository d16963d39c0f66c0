import { importFiles } from '@/lib/operations/imports/import-files';
import { checkClient } from '@/lib/operations/projects/check-client';
import { createEnvironment } from '@/lib/operations/projects/create-environment';
import { diffClients } from '@/lib/operations/projects/diff-clients';
import { getProject } from '@/lib/operations/projects/get-project';
import { listProjects } from '@/lib/operations/projects/list-projects';
import { overridable } from '@/lib/operations/protection/overridable';
import { checkBody, checkResult } from '@/lib/pure/schemas/check';
import { pageSchema } from '@/lib/pure/schemas/common';
import { filesBody, filesPlan } from '@/lib/pure/schemas/file-imports';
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
  route({
    method: 'post',
    path: '/clients/{client}/check',
    summary: 'Say what a client lacks, has empty or cannot give, without values',
    params: clientRef,
    body: checkBody,
    gives: checkResult,
    run: checkClient,
  }),
  route({
    method: 'post',
    path: '/projects/{project}/import',
    summary: 'Import several files as the environments of a project, all or nothing',
    params: schemas.projectRef,
    body: filesBody,
    gives: filesPlan,
    run: overridable(importFiles),
  }),
];
