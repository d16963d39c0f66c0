'use server';

import { confirmMasterKeyBackup } from '@/lib/overview/get-installation';
import { searchEverything } from '@/lib/overview/search-everything';
import { markReviewed } from '@/lib/review/mark-reviewed';
import { verifyChain } from '@/lib/review/verify-chain';
import { reviewMark } from '@/lib/schemas/audit';
import { nothing } from '@/lib/schemas/common';
import { nameQuery } from '@/lib/schemas/secrets';
import { action, change } from '../_server/action';

export const verifyChainAction = action(nothing, verifyChain);
export const markReviewedAction = change(reviewMark, markReviewed);
export const confirmBackupAction = change(nothing, confirmMasterKeyBackup);
export const searchAction = action(nameQuery, searchEverything);
