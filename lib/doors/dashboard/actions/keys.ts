'use server';

import { issueKey } from '@/lib/operations/keys/issue-key';
import { identifyKey } from '@/lib/operations/keys/list-keys';
import { reissueKey } from '@/lib/operations/keys/reissue-key';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { updateKey } from '@/lib/operations/keys/update-key';
import * as schemas from '@/lib/pure/schemas/keys';
import { action, change } from '../action';

export const issueKeyAction = change(schemas.newKey, issueKey);
export const updateKeyAction = change(schemas.keyUpdate, updateKey);
export const reissueKeyAction = change(schemas.keyReissue, reissueKey);
export const revokeKeysAction = change(schemas.keyRevocation, revokeKeys);
export const identifyKeyAction = action(schemas.pastedKey, identifyKey);
