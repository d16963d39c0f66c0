import { listInstances } from '@/lib/operations/instances/list-instances';
import { reportInstance } from '@/lib/operations/instances/report-instance';
import { findValues } from '@/lib/operations/values/find-values';
import { listPlaces } from '@/lib/operations/values/list-places';
import { setSensitive } from '@/lib/operations/values/set-sensitive';
import { pageSchema } from '@/lib/pure/schemas/common';
import { holderQuery } from '@/lib/pure/schemas/holders';
import { instanceRecord, instanceReport, reportAnswer, reportQuery } from '@/lib/pure/schemas/instances';
import { clientRef, secretRef } from '@/lib/pure/schemas/secrets';
import { findBody, foundValues, placeRecord, sensitiveBody, sensitiveSetting } from '@/lib/pure/schemas/values';
import { route } from './route';

const secret = '/clients/{client}/secrets/{name}';
const instances = { path: '/clients/{client}/instances', params: clientRef };

export const valueRoutes = [
  route({
    method: 'put',
    path: `${secret}/sensitive`,
    summary: 'Mark a secret as sensitive or not',
    params: secretRef,
    body: sensitiveBody,
    gives: sensitiveSetting,
    run: setSensitive,
  }),
  route({
    method: 'get',
    path: `${secret}/places`,
    summary: 'List the secrets that have the same value, itself included',
    params: secretRef,
    query: holderQuery,
    gives: pageSchema(placeRecord),
    run: listPlaces,
  }),
  route({
    method: 'post',
    path: '/find',
    summary: 'Find the secrets whose current or former values stand in a text',
    body: findBody,
    gives: foundValues,
    run: findValues,
  }),
  route({
    ...instances,
    method: 'get',
    summary: 'List a client’s running programs',
    query: holderQuery,
    gives: pageSchema(instanceRecord),
    run: listInstances,
  }),
  route({
    ...instances,
    method: 'post',
    summary: 'Report a running program, as keyward run does',
    query: reportQuery,
    gathers: true,
    body: instanceReport,
    gives: reportAnswer,
    run: reportInstance,
  }),
];
