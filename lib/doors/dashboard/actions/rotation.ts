'use server';

import { destroyDataKey } from '@/lib/operations/rotation/destroy-data-key';
import { startRotation } from '@/lib/operations/rotation/start-rotation';
import { pauseRotation, resumeRotation, rollBackRotation } from '@/lib/operations/rotation/steer-rotation';
import { byId } from '@/lib/pure/schemas/common';
import { dataKeyRef, newRotation } from '@/lib/pure/schemas/rotation';
import { action, change } from '../action';

export const startRotationAction = action(newRotation, startRotation);
export const pauseRotationAction = change(byId, pauseRotation);
export const resumeRotationAction = change(byId, resumeRotation);
export const rollBackRotationAction = change(byId, rollBackRotation);
export const destroyDataKeyAction = change(dataKeyRef, destroyDataKey);
