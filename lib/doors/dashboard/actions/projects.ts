'use server';

import { importFiles } from '@/lib/operations/imports/import-files';
import { createEnvironment } from '@/lib/operations/projects/create-environment';
import { confirmLabels } from '@/lib/operations/projects/suggest-labels';
import { overridable } from '@/lib/operations/protection/overridable';
import { filesImport } from '@/lib/pure/schemas/file-imports';
import * as schemas from '@/lib/pure/schemas/projects';
import { action, change } from '../action';

export const createEnvironmentAction = change(schemas.newEnvironment, createEnvironment);
export const importFilesAction = action(filesImport, overridable(importFiles));
export const confirmLabelsAction = change(schemas.labelList, confirmLabels);
