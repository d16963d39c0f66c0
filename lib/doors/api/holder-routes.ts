import { z } from 'zod';
import { confirmRevoked } from '@/lib/operations/checklists/confirm-revoked';
import { listChecklist, listExposure } from '@/lib/operations/checklists/list-exposure';
import { reportLeak } from '@/lib/operations/checklists/report-leak';
import { listHolders } from '@/lib/operations/holders/list-holders';
import { pageSchema } from '@/lib/pure/schemas/common';
import {
  checklist,
  exposureList,
  exposureQuery,
  holderQuery,
  holderRecord,
  leakReport,
  revokedValues,
} from '@/lib/pure/schemas/holders';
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
    summary: 'List each place whose current value a user, key or trust has ever had',
    query: exposureQuery,
    gives: exposureList,
    run: listExposure,
  }),
  route({
    method: 'get',
    path: '/checklist',
    summary: 'List every value that an actor has had: still in use, replaced, or revoked',
    query: exposureQuery,
    gives: checklist,
    run: listChecklist,
  }),
  route({
    method: 'post',
    path: '/checklist/confirm',
    summary: 'Confirm that replaced values have been revoked where they were issued',
    body: revokedValues,
    status: 204,
    run: confirmRevoked,
  }),
  route({
    method: 'post',
    path: '/leaks',
    summary: 'Report that values have leaked, and get the actor of their checklist',
    body: leakReport,
    status: 201,
    gives: z.object({ actor: z.string() }),
    run: reportLeak,
  }),
];
