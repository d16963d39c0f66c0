import { SECOND } from '@/lib/base/time';
import { createSync, updateSync } from '@/lib/operations/syncs/change-sync';
import { deleteSync } from '@/lib/operations/syncs/delete-sync';
import { followChanges } from '@/lib/operations/syncs/follow-changes';
import { getSync } from '@/lib/operations/syncs/list-syncs';
import { pushSync } from '@/lib/operations/syncs/push-sync';
import { parse } from '@/lib/pure/schemas/common';
import { newSync, syncPush, syncUpdate } from '@/lib/pure/schemas/syncs';
import { OPERATOR } from '@/lib/store/rights/caller';
import { afterTest } from './clean-up';
import { travel } from './clock';
import { newPlatform } from './platforms';
import { storeWith } from './store';

/** Gives a store the sync `app/to`, and returns its operations. */
export async function syncTo(store, { body }, more = {}, caller = OPERATOR) {
  const { client, name, id } = await createSync(store, caller, parse(newSync, { client: 'app', ...body, ...more }));
  const ref = { client, name };
  const push = async (input) => pushSync(store, caller, parse(syncPush, { ...ref, ...input }));
  return {
    actor: `sync:${id}`,
    push,
    dryRun: (input) => push({ ...input, dryRun: true }),
    get: () => getSync(store, caller, ref),
    update: async (changes) => updateSync(store, caller, parse(syncUpdate, { ...ref, ...changes })),
    remove: (removeCopies) => deleteSync(store, caller, { ...ref, removeCopies }),
  };
}

/** A server's job. Calling it lets so many seconds pass, and does what is then due. */
export function followerOf(store) {
  const stopping = new AbortController();
  const follower = followChanges(store, stopping.signal);
  afterTest(() => (stopping.abort(), follower.idle()));
  async function follow(seconds = 0) {
    if (seconds > 0) travel(seconds * SECOND);
    await follower.look();
    await follower.look();
    await follower.idle();
  }
  return Object.assign(follow, follower);
}

/** A store, a platform and a sync between them that is still off. */
export async function synced(secrets, kind, more) {
  const [store, platform] = [await storeWith(secrets), await newPlatform(kind)];
  return { store, platform, sync: await syncTo(store, platform, more), follow: followerOf(store) };
}
