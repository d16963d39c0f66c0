'use server';

import { markReviewed } from '@/lib/operations/audit/mark-reviewed';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { confirmMasterKeyBackup } from '@/lib/operations/overview/get-installation';
import { searchEverything } from '@/lib/operations/overview/search-everything';
import { auditExport, reviewMark } from '@/lib/pure/schemas/audit';
import { nothing } from '@/lib/pure/schemas/common';
import { nameQuery } from '@/lib/pure/schemas/secrets';
import { allow } from '@/lib/store/rights/allow';
import { action, change } from '../action';

export const verifyChainAction = action(nothing, verifyChain);
export const markReviewedAction = change(reviewMark, markReviewed);
export const confirmBackupAction = change(nothing, confirmMasterKeyBackup);
export const searchAction = action(nameQuery, searchEverything);

/** The browser fetches the file itself, and can show no reason if that fails. So the page asks first. */
export const mayExportEventsAction = action(auditExport, (store, user) => allow(store, user, 'audit.export'));
