import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { DAY, fromNow } from '@/lib/base/time';
import type { KeyRecord, keyUpdate } from '@/lib/pure/schemas/keys';
import { allow } from '@/lib/store/allow';
import { SYSTEM, type Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { findKey, toKeyRecord, WITH_CLIENT } from './key-record';
import { checkOverride } from './rate-policy';

const SETTINGS = ['label', 'allowedModels', 'rateLimitOverride', 'debugEnabled', 'expiresAt'] as const;

export async function updateKey(
  store: Store,
  caller: Caller,
  { id, ...changes }: z.output<typeof keyUpdate>,
): Promise<KeyRecord> {
  await allow(store, caller, 'key.update', about.key({ id }));
  const { label, allowedModels, rateLimitOverride, debugEnabled, expiresAt } = changes;
  checkOverride(store.config, rateLimitOverride);
  return write(store, async (tx) => {
    const before = toKeyRecord(await findKey(tx.orm, id));
    // Debugging stays possible: it shows who is still trying a revoked key.
    if (
      before.status === 'revoked' &&
      [allowedModels, rateLimitOverride, expiresAt].some((change) => change !== undefined)
    ) {
      throw new KeywardError('conflict', 'This key is revoked, and that is permanent. Issue a new key.');
    }
    const debug = debugEnabled === undefined ? {} : { debugEnabled, debugUntil: debugEnabled ? fromNow(DAY) : null };
    const data = {
      label,
      labelFolded: label?.toLowerCase(),
      allowedModels: allowedModels && JSON.stringify(allowedModels),
      rateLimitOverride,
      expiresAt,
      ...debug,
    };
    const after = toKeyRecord(await tx.orm.apiKey.update({ where: { id }, data, include: WITH_CLIENT }));
    const changed = SETTINGS.map(
      (name) => [name, JSON.stringify(before[name]), JSON.stringify(after[name])] as const,
    ).filter(([, old, now]) => old !== now);
    if (changed.length > 0) {
      tx.record(caller, {
        action: 'key.update',
        ...about.key(after),
        details: Object.fromEntries(changed.map(([name, old, now]) => [name, `${old} → ${now}`])),
      });
    }
    return after;
  });
}

/** Requests stop being recorded at `debugUntil` by themselves. This puts that in the row and on record. */
export async function endExpiredDebugging(store: Store): Promise<void> {
  const where = { debugUntil: { lt: new Date() } };
  if (!(await store.db.orm.apiKey.findFirst({ where }))) return;
  await write(store, async (tx) => {
    for (const row of await tx.orm.apiKey.findMany({ where, include: WITH_CLIENT })) {
      tx.record(SYSTEM, {
        action: 'key.update',
        ...about.key(toKeyRecord(row)),
        details: { debugEnabled: 'true → false' },
      });
    }
    await tx.orm.apiKey.updateMany({ where, data: { debugEnabled: false, debugUntil: null } });
  });
}
