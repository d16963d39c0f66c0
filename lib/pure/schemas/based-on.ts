import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';

/** What a form adds to its input: the fields of a record, as it showed them. */
export const basedOn = { basedOn: z.record(z.string(), z.unknown()).optional() };

/** Call it in the transaction that writes. The caller is told of `record`, so they must be allowed to see all of it. */
export function requireUnchanged(shown: Record<string, unknown> | undefined, record: object): void {
  const changed = Object.entries(record).filter(
    ([field, now]) => shown && Object.hasOwn(shown, field) && !isDeepStrictEqual(shown[field] ?? null, now ?? null),
  );
  if (changed.length === 0) return;
  throw new KeywardError('version_conflict', 'This has changed since the page showed it. Nothing was saved.', {
    current: Object.fromEntries(changed),
  });
}
