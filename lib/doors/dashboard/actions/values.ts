'use server';

import { action, change } from '@/lib/doors/dashboard/action';
import { confirmRevoked } from '@/lib/operations/checklists/confirm-revoked';
import { dismissLeak } from '@/lib/operations/checklists/leaks';
import { reportLeak } from '@/lib/operations/checklists/report-leak';
import { findValues } from '@/lib/operations/values/find-values';
import { setSensitive } from '@/lib/operations/values/set-sensitive';
import { byActor, leakReport, revokedValues } from '@/lib/pure/schemas/holders';
import { findBody, sensitiveMark } from '@/lib/pure/schemas/values';

export const findValuesAction = action(findBody, findValues);
export const setSensitiveAction = change(sensitiveMark, setSensitive);
export const reportLeakAction = action(leakReport, reportLeak);
export const confirmRevokedAction = change(revokedValues, confirmRevoked);
export const dismissLeakAction = change(byActor, dismissLeak);
