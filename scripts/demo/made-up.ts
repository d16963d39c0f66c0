import { randomBytes } from 'node:crypto';

export const madeUp = (): string => `made-up-${randomBytes(12).toString('hex')}`;
