'use server';

import { destroyDataKey } from '@/lib/rotation/destroy-data-key';
import { startRotation } from '@/lib/rotation/start-rotation';
import { pauseRotation, resumeRotation, rollBackRotation } from '@/lib/rotation/steer-rotation';
import { byId } from '@/lib/schemas/common';
import { dataKeyRef, newRotation } from '@/lib/schemas/rotation';
import { action, change } from '../_server/action';

export const startRotationAction = action(newRotation, startRotation);
export const pauseRotationAction = change(byId, pauseRotation);
export const resumeRotationAction = change(byId, resumeRotation);
export const rollBackRotationAction = change(byId, rollBackRotation);
export const destroyDataKeyAction = change(dataKeyRef, destroyDataKey);
