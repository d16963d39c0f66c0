'use server';

import { backUpNow } from '@/lib/operations/backup/back-up-now';
import { dismissSharedDiskNotice } from '@/lib/operations/backup/shared-disk';
import { resume } from '@/lib/operations/resume/resume';
import { nothing } from '@/lib/pure/schemas/common';
import { change } from '../action';

export const backUpNowAction = change(nothing, backUpNow);
export const dismissSharedDiskAction = change(nothing, dismissSharedDiskNotice);
export const resumeAction = change(nothing, resume);
