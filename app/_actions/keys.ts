'use server';

import { issueKey } from '@/lib/keys/issue-key';
import { identifyKey } from '@/lib/keys/list-keys';
import { reissueKey } from '@/lib/keys/reissue-key';
import { revokeKeys } from '@/lib/keys/revoke-key';
import { updateKey } from '@/lib/keys/update-key';
import * as schemas from '@/lib/schemas/keys';
import { action, change } from '../_server/action';

export const issueKeyAction = change(schemas.newKey, issueKey);
export const updateKeyAction = change(schemas.keyUpdate, updateKey);
export const reissueKeyAction = change(schemas.keyReissue, reissueKey);
export const revokeKeysAction = change(schemas.keyRevocation, revokeKeys);
export const identifyKeyAction = action(schemas.pastedKey, identifyKey);
