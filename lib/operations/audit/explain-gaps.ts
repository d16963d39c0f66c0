import { findHeads } from '@/lib/operations/secrets/find';
import { includesOf, readerOf } from '@/lib/operations/secrets/includes';
import type { AuditFilter } from '@/lib/pure/schemas/audit';
import { selectEvents } from '@/lib/store/chain/select-events';
import { allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { lookUpClient } from '@/lib/store/rights/find-client';
import type { Reach } from '@/lib/store/rights/reach';
import { keepReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { listEvents } from './list-events';

/** Why a list of events may have less than someone expects. */
export interface Gaps {
  /** The range reaches back to events that have been archived. This is the time of the oldest that has not. */
  archivedBefore?: string;
  /** That the target names nothing, as a sentence. */
  noSuchTarget?: string;
}

/** A member learns no more than they could by other means: what is out of their reach is as if it did not exist. */
async function whyNothing(store: Store, reach: Reach, target: string): Promise<string | undefined> {
  const { sql } = store.db;
  const [, kind = '', name = ''] = /^(\w*):(.*)/.exec(target) ?? [];
  if (kind === 'client' || kind === 'secret') {
    const [clientName = '', secret = ''] = name.split('/');
    const found = await lookUpClient(sql, clientName);
    const [client] = await keepReached(store, reach, found ? [found] : [], (one) => one.name);
    if (!client)
      return `There is no client named ${clientName}${reach.whole ? '' : ' that you manage'}. A secret is written as client/NAME.`;
    if (kind === 'client') return undefined;
    for (const home of [client, ...(await includesOf(readerOf(store), client)).clients])
      if ((await findHeads(sql, home, [secret])).size > 0) return undefined;
    return `${clientName} has no secret named ${secret}. Capitals count.`;
  }
  if (!reach.whole) return undefined;
  const named = store.kinds.find(({ targets }) => Object.hasOwn(targets, kind))?.targets[kind];
  if (!named) return `The log has nothing about ${target}. Write a client, client/NAME or an email address.`;
  return (await named.exists(store.db.orm, name)) === 0 ? `There is no ${kind} ${name}.` : undefined;
}

/** `isEmpty` says that the filter has found nothing. */
export async function explainGaps(store: Store, caller: Caller, filter: AuditFilter, isEmpty: boolean): Promise<Gaps> {
  const reach = await allowSomewhere(store, caller, 'audit.view');
  const { target, from, after = 0 } = filter;
  const [oldest] = await selectEvents(store.db.sql, 'ORDER BY seq LIMIT 1');
  const reachesBack = oldest && oldest.seq > after + 1 && Number(from ?? 0) < oldest.at;
  const missing = isEmpty && target && (await whyNothing(store, reach, target));
  // What has been deleted is still in the log. That search can be long, so it comes last.
  const isUnheardOf = missing && (await listEvents(store, caller, { target, limit: 1 })).items.length === 0;
  return {
    archivedBefore: reachesBack ? new Date(oldest.at).toISOString() : undefined,
    noSuchTarget: isUnheardOf ? missing : undefined,
  };
}
