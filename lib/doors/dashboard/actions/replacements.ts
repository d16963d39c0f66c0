'use server';

import { overridable } from '@/lib/operations/protection/overridable';
import { finishReplacement } from '@/lib/operations/replacements/finish-replacement';
import { rollBackReplacement } from '@/lib/operations/replacements/roll-back-replacement';
import { startReplacement } from '@/lib/operations/replacements/start-replacement';
import * as schemas from '@/lib/pure/schemas/replacements';
import { action, change } from '../action';

export const startReplacementAction = action(schemas.newReplacement, overridable(startReplacement));
export const finishReplacementAction = change(schemas.finishing, finishReplacement);
export const rollBackReplacementAction = change(schemas.rollingBack, overridable(rollBackReplacement));
