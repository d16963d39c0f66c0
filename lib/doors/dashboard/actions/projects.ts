'use server';

import { createEnvironment } from '@/lib/operations/projects/create-environment';
import { confirmLabels } from '@/lib/operations/projects/suggest-labels';
import * as schemas from '@/lib/pure/schemas/projects';
import { change } from '../action';

export const createEnvironmentAction = change(schemas.newEnvironment, createEnvironment);
export const confirmLabelsAction = change(schemas.labelList, confirmLabels);
