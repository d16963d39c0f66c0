import { ignore, within } from '@/lib/base/async';
import { sharing } from '@/lib/base/sharing';
import { iso, SECOND } from '@/lib/base/time';
import type { OldPassword, SourceDetails, SourceRef } from '@/lib/pure/schemas/sources';
import { readPause } from '@/lib/store/pause';
import type { Caller } from '@/lib/store/rights/caller';
import { oncePerStore, type Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { leaksOf } from './leaks';
import { toSourceRecord } from './list-sources';
import { lastKnownUse } from './refuse-if-in-use';
import { type Scene, sceneOf } from './scene';
import { findHolders } from './source-holders';
import { allowOnSource } from './source-row';
import { formerOf, type Old } from './turn';

const PATIENCE = 2 * SECOND;

/** However many pages are open, a database is asked one question at a time, and a slow one holds up no page. */
const counting = oncePerStore(() => sharing<number>(Infinity));

async function countSessions(
  { store, row, rotator }: Scene,
  { which, account }: Old,
  since: number,
): Promise<number | null> {
  if (await readPause(store.db)) return null;
  const count = counting(store)(
    `${row.id}/${which}`,
    () => rotator.countSessions(account, since),
    (found) => found,
  );
  return within(PATIENCE, count, Error).catch(() => null);
}

async function describeOld(scene: Scene, old: Old): Promise<[OldPassword, retiresAt: Date | null]> {
  const found = await findHolders(scene.store, scene.row, old);
  const { waitingFor, holders, instances, retiresAt } = found;
  const sessions = await countSessions(scene, old, lastKnownUse(scene, found));
  return [{ user: scene.rotator.nameOf(old.account), waitingFor, holders, instances, sessions }, retiresAt];
}

export async function getSource(store: Store, caller: Caller, ref: SourceRef): Promise<SourceDetails> {
  const row = await allowOnSource(store, caller, 'source.view', ref);
  const record = await toSourceRecord(store.db.sql, await freshKeyring(store), row);
  // One that does not decrypt can still be looked at and deleted.
  const scene = await sceneOf(store, row).catch(ignore);
  const [[old, retiresAt] = [], [original] = []] = await Promise.all(
    [scene?.old, scene?.original].map(async (one) => (scene && one ? describeOld(scene, one) : undefined)),
  );
  const {
    waitingFor = 0,
    holders = [],
    instances = [],
  } = old ?? (record.state === 'waiting' ? original : undefined) ?? {};
  const former = scene && formerOf(scene, row);
  return {
    ...{ ...record, waitingFor, holders, instances },
    old: old ?? null,
    original: original ?? null,
    mayRollBack: Boolean(former && !leaksOf(row)[former.which]),
    retiresAt: iso(retiresAt ?? null),
  };
}
