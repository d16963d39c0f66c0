import { findActors } from '@/lib/operations/holders/actors';
import { readerOf } from '@/lib/operations/secrets/includes';
import { digestsNow } from '@/lib/operations/values/digests-now';
import type { Page, Paging } from '@/lib/pure/schemas/common';
import { pageOf } from '@/lib/pure/schemas/holders';
import type { InstanceRecord } from '@/lib/pure/schemas/instances';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { instancesOf, isRunning } from './instance-row';
import { judgeSnapshots } from './snapshots';

const NAMES_SHOWN = 20;
const SHOWN = 20;

type Judged = Omit<InstanceRecord, 'actorName'>;

/** A revision that has changed no value, such as a typo and its undo, leaves nothing behind. */
async function judgeInstances(store: Store, caller: Caller, ref: ClientRef): Promise<Judged[]> {
  const client = await allowOnClient(store, caller, 'audit.view', about.client(ref.client));
  const instances = await instancesOf(store.db.sql, client.id);
  if (instances.length === 0) return [];
  const now = (await digestsNow(readerOf(store), [client]))(client.id);
  const differences = await judgeSnapshots(store.db.sql, instances, (has) =>
    [...new Set([...now.keys(), ...has.keys()])]
      .filter((name) => has.get(name) !== now.get(name)?.digest)
      .sort()
      .slice(0, NAMES_SHOWN),
  );
  return instances.map((instance) => {
    const { id, actor, host, program, revision } = instance;
    const lacks = differences(instance);
    const current = lacks?.length === 0;
    return {
      ...{ id, actor, host, program, revision, current },
      ...(!current && { lacks }),
      watches: Boolean(instance.watches),
      failed: !current && instance.failedTag !== null,
      state: isRunning(instance) ? 'running' : 'silent',
      startedAt: new Date(instance.startedAt).toISOString(),
      seenAt: new Date(instance.seenAt).toISOString(),
    };
  });
}

async function withNames(store: Store, instances: Judged[]): Promise<InstanceRecord[]> {
  const actors = await findActors(store.db.orm, [...new Set(instances.map(({ actor }) => actor))]);
  return instances.map((instance) => ({ ...instance, actorName: actors.get(instance.actor)?.name ?? null }));
}

/** By id. */
export async function listInstances(
  store: Store,
  caller: Caller,
  query: ClientRef & Paging,
): Promise<Page<InstanceRecord>> {
  const { items, nextCursor } = pageOf(await judgeInstances(store, caller, query), query, ({ id }) => id);
  return { items: await withNames(store, items), nextCursor };
}

export interface InstanceSummary {
  /** First what has failed, then what is behind, and last what is silent. */
  shown: InstanceRecord[];
  current: number;
  behind: number;
  silent: number;
}

/** For a client's page. */
export async function summarizeInstances(store: Store, caller: Caller, ref: ClientRef): Promise<InstanceSummary> {
  const instances = await judgeInstances(store, caller, ref);
  const running = instances.filter(({ state }) => state === 'running');
  const behind = running.filter(({ current }) => !current).length;
  const orderOf = ({ state, failed, current, host, id }: Judged): string =>
    `${state} ${failed ? 0 : current ? 2 : 1} ${host} ${id}`;
  return {
    shown: await withNames(store, pageOf(instances, { limit: SHOWN }, orderOf).items),
    current: running.length - behind,
    behind,
    silent: instances.length - running.length,
  };
}
