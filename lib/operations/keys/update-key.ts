import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { DAY, fromNow } from '@/lib/base/time';
import { liveGrantsOfKey } from '@/lib/operations/access/grant-record';
import { requireMayGiveKey } from '@/lib/operations/access/may-give';
import { chooseUpstreams, requireChoosesUpstreams } from '@/lib/operations/upstreams/key-upstreams';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import type { KeyRecord, keyUpdate } from '@/lib/pure/schemas/keys';
import { about } from '@/lib/store/chain/event';
import { recordingRefusal } from '@/lib/store/rights/allow';
import { SYSTEM, type Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { requireGenuine, updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { allowOnKey } from './allow-on-key';
import { findKey, toKeyRecord, WITH_CLIENT } from './key-record';
import { checkOverride } from './rate-policy';

const SETTINGS = [
  'label',
  'allowedModels',
  'rateLimitOverride',
  'debugEnabled',
  'expiresAt',
  'upstreams',
  'monthlyTokens',
] as const;

export async function updateKey(
  store: Store,
  caller: Caller,
  { id, basedOn, ...changes }: z.output<typeof keyUpdate>,
): Promise<KeyRecord> {
  const reach = await allowOnKey(store, caller, 'key.update', id);
  const { label, allowedModels, rateLimitOverride, debugEnabled, expiresAt, upstreams, monthlyTokens } = changes;
  checkOverride(store.config, rateLimitOverride);
  return write(store, async (tx) => {
    const row = requireGenuine(tx, 'apiKey', await findKey(tx.orm, id));
    const before = toKeyRecord(row);
    requireUnchanged(basedOn, before);
    const changesRights = [allowedModels, rateLimitOverride, expiresAt, upstreams, monthlyTokens].some(
      (change) => change !== undefined,
    );
    // Debugging stays possible: it shows who is still trying a revoked key.
    if (before.status === 'revoked' && changesRights) {
      throw new KeywardError('conflict', 'This key is revoked, and that is permanent. Issue a new key.');
    }
    if (upstreams && row.upstreams !== null) requireChoosesUpstreams(reach);
    const listed = upstreams && (await chooseUpstreams(tx, reach, upstreams));
    if (upstreams?.some((name) => !before.upstreams.includes(name))) requireRecentSignIn(caller);
    const debug = debugEnabled === undefined ? {} : { debugEnabled, debugUntil: debugEnabled ? fromNow(DAY) : null };
    const data = {
      label,
      labelFolded: label?.toLowerCase(),
      allowedModels: allowedModels && JSON.stringify(allowedModels),
      rateLimitOverride,
      expiresAt,
      upstreams: listed,
      monthlyTokens: typeof monthlyTokens === 'number' ? BigInt(monthlyTokens) : monthlyTokens,
      ...debug,
    };
    const updated = await updateSigned(tx, 'apiKey', row, data);
    if (changesRights && !reach.whole) await requireMayGiveKey(tx, reach, updated, await liveGrantsOfKey(tx, id));
    const after = toKeyRecord(updated);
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
  }).catch(recordingRefusal(store, caller, { action: 'key.update', ...about.key({ id }) }));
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
