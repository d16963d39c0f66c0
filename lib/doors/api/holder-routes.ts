import { listExposure } from '@/lib/operations/holders/list-exposure';
import { listHolders } from '@/lib/operations/holders/list-holders';
import { pageSchema } from '@/lib/pure/schemas/common';
import { exposedValue, exposureQuery, holderQuery, holderRecord } from '@/lib/pure/schemas/holders';
import { secretRef } from '@/lib/pure/schemas/secrets';
import { route } from './route';

export const holderRoutes = [
  route({
    method: 'get',
    path: '/clients/{client}/secrets/{name}/holders',
    summary: 'List who has been given a secret or wrote it, with the newest version that each has',
    params: secretRef,
    query: holderQuery,
    gives: pageSchema(holderRecord),
    run: listHolders,
  }),
  route({
    method: 'get',
    path: '/exposure',
    summary: 'List the values that a user or key holds and that are still current',
    query: exposureQuery,
    gives: pageSchema(exposedValue),
    run: listExposure,
  }),
];
