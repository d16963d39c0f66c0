import { copySecrets } from '@/lib/operations/changes/copy-secrets';
import { changeSecrets } from '@/lib/operations/changes/edit-secrets';
import { listChanges } from '@/lib/operations/changes/list-changes';
import { undoChange } from '@/lib/operations/changes/undo-change';
import { overridable } from '@/lib/operations/protection/overridable';
import { overriding } from '@/lib/pure/schemas/approval';
import * as schemas from '@/lib/pure/schemas/changes';
import { pageSchema } from '@/lib/pure/schemas/common';
import { clientRef } from '@/lib/pure/schemas/secrets';
import { route } from './route';

const changes = { path: '/clients/{client}/changes', params: clientRef };

export const changeRoutes = [
  route({
    ...changes,
    method: 'post',
    summary: 'Set, rename and delete secrets as one change',
    body: schemas.changeBody.extend(overriding),
    gives: schemas.changeResult,
    run: overridable(changeSecrets),
  }),
  route({
    ...changes,
    method: 'get',
    summary: 'List a client’s changes, newest first',
    query: schemas.changeQuery,
    gives: pageSchema(schemas.changeRecord),
    run: listChanges,
  }),
  route({
    method: 'post',
    path: `${changes.path}/{revision}/undo`,
    summary: 'Take a change back, as a new one',
    params: schemas.changeRef,
    query: schemas.undoQuery,
    gives: schemas.changeOrProposal,
    run: overridable(undoChange),
  }),
  route({
    method: 'post',
    path: '/clients/{client}/copy',
    summary: 'Copy secrets from another client, as one change',
    params: clientRef,
    body: schemas.copyBody,
    gives: schemas.copyResult,
    run: overridable(copySecrets),
  }),
];
