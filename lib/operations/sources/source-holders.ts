// Keyward waits for the active keys and trusts that have read the old password, or have an instance that
// runs with it. People and mere writers do not count.
import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { plural, someNames } from '@/lib/base/text';
import { ago, HOUR, SECOND } from '@/lib/base/time';
import { findActors } from '@/lib/operations/holders/actors';
import { sameVersions } from '@/lib/operations/holders/same-value';
import { ACTIVE_KEY } from '@/lib/operations/holders/work-out-holders';
import { instancesUsing } from '@/lib/operations/instances/instances-using';
import type { dismissal, SourceHolder } from '@/lib/pure/schemas/sources';
import { HOLDER_COLUMNS, type HolderRow, holdersOf } from '@/lib/store/chain/note-holders';
import { among, anyOf, type Condition, countUpTo, where } from '@/lib/store/db/sql';
import { readLog } from '@/lib/store/log/read-log';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { aboutSource, allowOnSource, reloadSource, type SourceRow } from './source-row';

const SHOWN = 100;
const MOST_DISMISSED = 1000;
/** Replicas that only fetch may share a key, and then the first of them speaks for all. */
const REPLICAS = HOUR;

export interface Holders {
  waitingFor: number;
  holders: SourceHolder[];
  /** When the last of them fetched the new password. */
  lastMove: number;
  graceIsOver: boolean;
  retiresAt: Date | null;
}

const dismissedOf = ({ dismissed }: SourceRow): string[] => JSON.parse(dismissed) as string[];
const not = ([text, ...values]: Condition): Condition => [`NOT (${text})`, ...values];

/** Who has the old password, and who has moved to the new one. */
export async function findHolders(store: Store, row: SourceRow): Promise<Holders> {
  const { clientId, passwordSecret: name, oldVersion, rotatedAt, graceSeconds } = row;
  if (oldVersion === null || !rotatedAt)
    return { waitingFor: 0, holders: [], lastMove: 0, graceIsOver: false, retiresAt: null };
  const sql = await readLog(store);
  const unseen = store.clock.unseenSince(rotatedAt);
  const readers: Condition[] = [
    holdersOf(row.client.name, name),
    [`h.only_wrote IS NULL AND ${ACTIVE_KEY}`, ago(unseen)],
  ];
  function select<Row = HolderRow>(columns: string, rest: string, ...only: Condition[]): Promise<Row[]> {
    const [conditions, parameters] = where(...readers, ...only);
    return sql.all(`SELECT ${columns} FROM holders h ${conditions} ${rest}`, parameters);
  }

  // A password from before the source may stand in several versions.
  const same = await sameVersions(sql, { clientId, name, version: oldVersion });
  const held = await select('DISTINCT version', '', ['version <= ?', oldVersion]);
  const instances = (await instancesUsing(store, row.client, name)).filter(({ running }) => running);
  const isBehind = among('actor', [...new Set(instances.filter(({ current }) => !current).map(({ actor }) => actor))]);
  const hasOld = anyOf(
    among(
      'version',
      held.map(({ version }) => version).filter((version) => same.has(version)),
    ),
    isBehind,
  );
  const isDismissed = among('actor', dismissedOf(row));
  // Keys that are issued later never had the old one, and would put the end off for ever.
  const hasMoved: Condition = [
    'version > ? AND NOT EXISTS (SELECT 1 FROM "keys" k WHERE k.id = substr(h.actor, 5) AND k.created_at > ?)',
    oldVersion,
    rotatedAt,
  ];
  const groups = {
    holding: [hasOld, not(isDismissed)],
    dismissed: [hasOld, isDismissed],
    moved: [hasMoved, not(isBehind)],
  };
  const found: (HolderRow & Pick<SourceHolder, 'state'>)[] = [];
  for (const [state, only] of Object.entries(groups) as [SourceHolder['state'], Condition[]][])
    for (const holding of await select(HOLDER_COLUMNS, `ORDER BY h.at DESC, id LIMIT ${SHOWN}`, ...only))
      found.push({ ...holding, state });

  const [conditions, parameters] = where(...readers, ...groups.holding);
  const waitingFor = await countUpTo(sql, 1_000_000, `holders h ${conditions}`, parameters);
  const lastMove = Number(found.find(({ state }) => state === 'moved')?.at ?? 0);
  const graceEnds = graceSeconds === null ? Infinity : Number(rotatedAt) + graceSeconds * SECOND + unseen;
  const quietFrom = Math.max(lastMove, Number(rotatedAt));
  const quietEnds = quietFrom + REPLICAS + store.clock.unseenSince(quietFrom);
  const retiresAt = Math.min(graceEnds, waitingFor > 0 ? Infinity : quietEnds);
  const shown = found.slice(0, SHOWN);
  const actors = await findActors(
    store.db.orm,
    shown.map(({ actor }) => actor),
  );
  return {
    waitingFor,
    holders: shown.map(({ actor, state, at }) => ({
      actor,
      actorName: actors.get(actor)?.name ?? actor,
      state,
      at: new Date(at).toISOString(),
    })),
    lastMove,
    graceIsOver: graceEnds <= Date.now(),
    retiresAt: retiresAt === Infinity ? null : new Date(retiresAt),
  };
}

export function nameHolders({ holders, waitingFor }: Holders): string {
  const names = holders
    .filter(({ state }) => state === 'holding')
    .map(({ actor, actorName }) => `${actorName} (${actor})`);
  return `${plural(waitingFor, 'holder')}: ${someNames(names)}`;
}

export function refuseIfHeld(holders: Holders): void {
  if (holders.waitingFor === 0 || holders.graceIsOver) return;
  throw new KeywardError(
    'still_held',
    `That would take the old password from ${nameHolders(holders)}. Let each fetch the new one, dismiss it, or force this.`,
  );
}

/** Keyward stops waiting for one holder, until the next password rotation. */
export async function dismissHolder(
  store: Store,
  caller: Caller,
  { actor, ...ref }: z.output<typeof dismissal>,
): Promise<void> {
  const found = await allowOnSource(store, caller, 'source.dismiss', ref);
  const { holders } = await readLog(store);
  const holding = await holders.findUnique({ where: { id: `${found.client.name}/${found.passwordSecret}/${actor}` } });
  const instances = await instancesUsing(store, found.client, found.passwordSecret);
  const isBehind = instances.some((instance) => instance.actor === actor && !instance.current);
  await write(store, async (tx) => {
    const row = await reloadSource(tx, found);
    if (!holding || row.oldVersion === null || (holding.version > row.oldVersion && !isBehind))
      throw new KeywardError('not_found', `${row.name} is not waiting for that holder.`);
    const dismissed = [...new Set([...dismissedOf(row), actor])];
    if (dismissed.length > MOST_DISMISSED)
      throw new KeywardError('conflict', '1,000 holders have been dismissed. Force the retirement instead.');
    await tx.orm.source.update({ where: { id: row.id }, data: { dismissed: JSON.stringify(dismissed) } });
    tx.record(caller, {
      action: 'source.dismiss',
      ...aboutSource(row),
      details: { holder: actor, holderName: holding.actorName },
    });
  });
}
