import { destroyDataKey } from '@/lib/operations/rotation/destroy-data-key';
import { getKeyring } from '@/lib/operations/rotation/get-keyring';
import { getRotation, listRotations } from '@/lib/operations/rotation/list-rotations';
import { startRotation } from '@/lib/operations/rotation/start-rotation';
import { pauseRotation, resumeRotation, rollBackRotation } from '@/lib/operations/rotation/steer-rotation';
import { byId, pageSchema, paging } from '@/lib/pure/schemas/common';
import { dataKeyRef, keyringRecord, newRotation, rotationRecord } from '@/lib/pure/schemas/rotation';
import { route } from './route';

const one = { params: byId, gives: rotationRecord };

export const rotationRoutes = [
  route({ method: 'get', path: '/keyring', summary: 'List the data keys', gives: keyringRecord, run: getKeyring }),
  route({
    method: 'delete',
    path: '/keyring/{version}',
    summary: 'Destroy a data key that nothing needs',
    params: dataKeyRef,
    status: 204,
    run: destroyDataKey,
  }),
  route({
    method: 'post',
    path: '/rotations',
    summary: 'Start a rotation or a dry run',
    body: newRotation,
    status: 202,
    gives: rotationRecord,
    run: startRotation,
  }),
  route({
    method: 'get',
    path: '/rotations',
    summary: 'List rotations, newest first',
    query: paging,
    gives: pageSchema(rotationRecord),
    run: listRotations,
  }),
  route({ ...one, method: 'get', path: '/rotations/{id}', summary: 'Get a rotation’s progress', run: getRotation }),
  route({ ...one, method: 'post', path: '/rotations/{id}/pause', summary: 'Pause a rotation', run: pauseRotation }),
  route({ ...one, method: 'post', path: '/rotations/{id}/resume', summary: 'Resume a rotation', run: resumeRotation }),
  route({
    ...one,
    method: 'post',
    path: '/rotations/{id}/rollback',
    summary: 'Return to the earlier data key',
    run: rollBackRotation,
  }),
];
