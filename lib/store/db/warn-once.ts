import type { Log } from '@/lib/base/log';
import { describeCause } from './errors';

/** Returns a function that runs work and never throws. Of failures in a row, it logs the first. */
export function warningOnce(log: Log, message: string, fields = {}): <T>(work: Promise<T>) => Promise<T | undefined> {
  let failing = false;
  return async (work) => {
    try {
      const result = await work;
      failing = false;
      return result;
    } catch (error) {
      if (!failing) log.warn({ ...fields, cause: describeCause(error) }, message);
      failing = true;
      return undefined;
    }
  };
}
