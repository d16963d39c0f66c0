import type { z } from 'zod';
import { givenIn } from '@/lib/base/changes';
import { KeywardError } from '@/lib/base/errors';
import { noteIfSendsGuarded } from '@/lib/operations/protection/note-override';
import { newId } from '@/lib/pure/crypto/id';
import { PLATFORMS } from '@/lib/pure/platforms/platforms';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import { parse } from '@/lib/pure/schemas/common';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { newSync, SyncRecord, syncUpdate } from '@/lib/pure/schemas/syncs';
import { about } from '@/lib/store/chain/event';
import { refuseAddress } from '@/lib/store/outside/call-out';
import { actorOf, nameOf, type Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { toSyncRecord } from './list-syncs';
import {
  aboutSync,
  allowOnSync,
  allowOnSyncs,
  baseUrlOf,
  deploys,
  destinationOf,
  NONE_LEFT_OUT,
  OF_CLIENT,
  reloadSync,
  sealedSync,
  whereOf,
  type Settings,
} from './sync-row';

const invalid = (field: string, message: string): KeywardError => new KeywardError('invalid_input', message, { field });
const setUpBy = (caller: Caller): Settings['setUpBy'] => ({ name: nameOf(caller), actors: [actorOf(caller).actor] });

function checked(given: Settings): Settings {
  const { name, target, tokenShape } = PLATFORMS[given.kind];
  const settings = { ...given, target: parse(target, given.target) as Settings['target'] };
  if (tokenShape && !tokenShape[0].test(settings.token)) throw invalid('token', tokenShape[1]);
  if (settings.baseUrl) refuseAddress(new URL(settings.baseUrl), 'baseUrl');
  if (settings.deployHook) refuseAddress(new URL(settings.deployHook), 'deployHook');
  if (settings.deployHook && !deploys(settings))
    throw invalid('deployHook', `That target at ${name} waits for no deployment, so it takes no deploy hook.`);
  return settings;
}

/** It does not connect, and sends nothing. */
export async function createSync(store: Store, caller: Caller, input: z.output<typeof newSync>): Promise<SyncRecord> {
  const { name, kind, target, token, baseUrl = null, names = ['*'], deployHook = null } = input;
  const event = { action: 'sync.create', ...about.sync(input.client, name) } as const;
  const client = await allowOnSyncs(store, caller, event.action, event);
  requireRecentSignIn(caller);
  const clientId = client.id;
  const settings = checked({ clientId, kind, target, token, baseUrl, names, deployHook, setUpBy: setUpBy(caller) });
  return write(store, async (tx) => {
    await reloadClient(tx.orm, client);
    if (await tx.orm.sync.count({ where: { clientId, name } }))
      throw new KeywardError('conflict', `${client.name} has a sync named ${name} already.`, { field: 'name' });
    if ((await tx.orm.sync.count()) >= LIMITS.syncs)
      throw new KeywardError('conflict', `There can be ${LIMITS.syncs} syncs.`);
    await noteIfSendsGuarded(tx, caller, client, `set up the sync ${name} to ${whereOf(settings)}`);
    const id = newId();
    const fresh = {
      id,
      clientId,
      name,
      createdAt: tx.now,
      destination: destinationOf(settings),
      leftOut: NONE_LEFT_OUT,
    };
    const data = { ...fresh, ...sealedSync.seal(tx.keyring, id, settings) };
    const row = await tx.orm.sync.create({ data, include: OF_CLIENT });
    tx.record(caller, { ...event, details: { id, kind, to: whereOf(settings), names } });
    return toSyncRecord(tx.keyring, row);
  });
}

/** A sync with another target starts anew: it is off, and has written nothing there. */
const AS_NEW = {
  ...{ startedAt: null, pushedAt: null, checkedAt: null, deployment: null, deployedUpTo: null },
  ...{ problem: null, leftOut: NONE_LEFT_OUT },
};

export async function updateSync(
  store: Store,
  caller: Caller,
  input: z.output<typeof syncUpdate>,
): Promise<SyncRecord> {
  const { token, target, baseUrl, names, deployHook } = input;
  const found = await allowOnSync(store, caller, 'sync.update', input);
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const row = await reloadSync(tx, found);
    requireUnchanged(input.basedOn, toSyncRecord(tx.keyring, row));
    const before = sealedSync.plaintext(tx.keyring, row);
    const changes = givenIn({ token, target, baseUrl, names, deployHook, setUpBy: token && setUpBy(caller) });
    const settings = checked({ ...before, ...changes });
    if (!token && settings.baseUrl !== before.baseUrl && baseUrlOf(settings) !== baseUrlOf(before))
      throw invalid('token', 'With another base URL, give the token again. The stored one goes to no other server.');

    const destination = destinationOf(settings);
    const moves = destination !== row.destination;
    if (moves) settings.setUpBy.actors = [...new Set([...settings.setUpBy.actors, actorOf(caller).actor])];
    // On Vercel, the same project's name may mean another project to another token.
    if (moves || names || token)
      await noteIfSendsGuarded(tx, caller, row.client, `changed the sync ${row.name} to ${whereOf(settings)}`);
    const where = { syncId: row.id };
    const { count: copiesLeft } = moves ? await tx.orm.syncCopy.deleteMany({ where }) : { count: undefined };
    if (moves) await tx.orm.syncValue.deleteMany({ where });
    const saved = await sealedSync.update(tx, row, settings, {
      ...{ destination, tag: null, failures: 0 },
      ...((moves || token) && { restUntil: null }),
      ...(moves && AS_NEW),
    });
    tx.record(caller, {
      action: 'sync.update',
      ...aboutSync(row),
      details: {
        ...{ id: row.id, to: moves ? whereOf(settings) : undefined, copiesLeft, names, newToken: token && true },
        deployHook: deployHook && new URL(deployHook).host,
      },
    });
    return toSyncRecord(tx.keyring, saved);
  });
}
