import { KeywardError } from '@/lib/base/errors';
import { findSecret, includedHomeOf } from '@/lib/operations/secrets/find';
import { readerOf } from '@/lib/operations/secrets/includes';
import { scopeOf } from '@/lib/pure/access';
import type { Page, Paging } from '@/lib/pure/schemas/common';
import { type HolderRecord, pageOf } from '@/lib/pure/schemas/holders';
import type { InstanceRecord } from '@/lib/pure/schemas/instances';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient, refuse } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reaches, reachOf } from '@/lib/store/rights/reach';
import { clientsWithin } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { findActors } from './actors';
import { isFrom } from './holdings';
import { type Standing, workOutHolders } from './work-out-holders';

/** Who holds a secret is part of its history, so it takes the same right. An included secret has that at its home. */
async function allowOnSecret(store: Store, caller: Caller, { client, name }: SecretRef): Promise<KnownClient> {
  const asked = await allowOnClient(store, caller, 'audit.view', about.secret(client, name));
  const home = await includedHomeOf(readerOf(store), asked, name);
  if (!home || reaches(await reachOf(store, caller, 'audit.view'), scopeOf(home))) return home ?? asked;
  const message = `${client} includes ${name} from ${home.name}. Only those who manage that client see its holders.`;
  return refuse(
    store,
    caller,
    { action: 'audit.view', ...about.secret(client, name) },
    new KeywardError('forbidden', message),
  );
}

async function findAll(store: Store, caller: Caller, ref: SecretRef): ReturnType<typeof workOutHolders> {
  const home = await allowOnSecret(store, caller, ref);
  const reach = await reachOf(store, caller, 'audit.view');
  const seen = reach.whole ? (): boolean => true : isFrom(await clientsWithin(store, reach));
  return workOutHolders(store, home, await findSecret(store.db.orm, home, ref.name, 'any'), seen);
}

async function toRecords(store: Store, standings: Standing[]): Promise<HolderRecord[]> {
  const actors = await findActors(
    store.db.orm,
    standings.map(({ actor }) => actor),
  );
  return standings.map(({ actor, actorName, version, at, through, current, running, behind }) => ({
    actor,
    actorName: actors.get(actor)?.name ?? actorName,
    version,
    at: new Date(at).toISOString(),
    through,
    current,
    active: actors.get(actor)?.active ?? false,
    running,
    behind,
  }));
}

/** By actor. */
export async function listHolders(
  store: Store,
  caller: Caller,
  query: SecretRef & Paging,
): Promise<Page<HolderRecord>> {
  const { items, nextCursor } = pageOf((await findAll(store, caller, query)).standings, query, ({ actor }) => actor);
  return { items: await toRecords(store, items), nextCursor };
}

export interface HolderSummary {
  /** Those that matter most come first: the ones that may break if the old value is revoked. */
  shown: HolderRecord[];
  total: number;
  /** Active keys that have not fetched the current value. */
  behind: number;
  /** Instances that do not have it, whichever key they have now. */
  instancesBehind: Record<InstanceRecord['state'], number>;
  /** Syncs whose platform is not known to have it. */
  syncsBehind: number;
}

const SHOWN = 50;

/** For a secret's panel. */
export async function summarizeHolders(store: Store, caller: Caller, ref: SecretRef): Promise<HolderSummary> {
  const { standings, instances, syncsBehind } = await findAll(store, caller, ref);
  const orderOf = ({ mustFetch, behind, through, actor }: Standing): string =>
    `${mustFetch || behind ? 0 : through ? 2 : 1}${actor}`;
  const old = instances.filter(({ current }) => !current);
  const running = old.filter((instance) => instance.running).length;
  return {
    shown: await toRecords(store, pageOf(standings, { limit: SHOWN }, orderOf).items),
    total: standings.length,
    behind: standings.filter(({ mustFetch }) => mustFetch).length,
    instancesBehind: { running, silent: old.length - running },
    syncsBehind,
  };
}
