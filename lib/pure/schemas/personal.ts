import { z } from 'zod';
import { timestamp } from './common';
import { secretRef, secretValue } from './secrets';

export const personalBody = z.strictObject({ value: secretValue });
export const personalWrite = secretRef.extend(personalBody.shape);

export const personalRecord = z.object({
  name: z.string(),
  updatedAt: timestamp,
  overrides: z.boolean().describe('The client has a secret of this name. Otherwise it is added to them.'),
  readable: z.boolean().describe('False when the stored value does not decrypt.'),
});
export const writtenPersonal = personalRecord.pick({ name: true, overrides: true });

export type PersonalRecord = z.output<typeof personalRecord>;
export type WrittenPersonal = z.output<typeof writtenPersonal>;
