import { overridable } from '@/lib/operations/protection/overridable';
import { finishReplacement } from '@/lib/operations/replacements/finish-replacement';
import { getReplacement, listReplacements } from '@/lib/operations/replacements/list-replacements';
import { rollBackReplacement } from '@/lib/operations/replacements/roll-back-replacement';
import { startReplacement } from '@/lib/operations/replacements/start-replacement';
import { byId, pageSchema } from '@/lib/pure/schemas/common';
import * as schemas from '@/lib/pure/schemas/replacements';
import { route } from './route';

const one = { params: byId, gives: schemas.replacementRecord };

export const replacementRoutes = [
  route({
    method: 'post',
    path: '/replacements',
    summary: 'Put a new value in the places of an old one, or make a dry run',
    body: schemas.newReplacement,
    status: 201,
    rehearses: true,
    gives: schemas.replacementRecord,
    run: overridable(startReplacement),
  }),
  route({
    method: 'get',
    path: '/replacements',
    summary: 'List replacements, the newest first',
    query: schemas.replacementQuery,
    gives: pageSchema(schemas.replacementRecord),
    run: listReplacements,
  }),
  route({
    ...one,
    method: 'get',
    path: '/replacements/{id}',
    summary: 'Get a replacement, with the holders of its old value',
    run: getReplacement,
  }),
  route({
    ...one,
    method: 'post',
    path: '/replacements/{id}/finish',
    summary: 'Say that the old value is revoked, which a probe then checks',
    body: schemas.finishBody,
    run: finishReplacement,
  }),
  route({
    ...one,
    method: 'post',
    path: '/replacements/{id}/rollback',
    summary: 'Put the old value back',
    body: schemas.rollbackBody,
    run: overridable(rollBackReplacement),
  }),
];
