import { chunks } from '@/lib/base/async';
import { type HoldingRow, holdingsOf } from '@/lib/operations/holders/holdings';
import { homePlaceOf, type Placed } from '@/lib/operations/values/places';
import {
  type ChecklistItem,
  type ChecklistPage,
  type ExposureList,
  type ExposureQuery,
  pageOf,
  placeOrder,
} from '@/lib/pure/schemas/holders';
import { MOST_UNITED, repeated } from '@/lib/store/db/sql';
import { allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { type Sight, sightOf } from './sight';
import { type Line, newestOf, workOutChecklist } from './work-out-checklist';

const STATES: Line['state'][] = ['in_use', 'replaced', 'revoked'];

const orderOf = (line: Line): string =>
  `${STATES.indexOf(line.state)} ${placeOrder(line)} ${String(line.version ?? '').padStart(10)}`;

/** The newest version of each place's secret. */
async function newestVersions({ log }: Sight, lines: Line[]): Promise<Map<string, number>> {
  const one = 'SELECT client_id AS "clientId", name, version FROM secrets WHERE client_id = ? AND name = ?';
  const found = new Map<string, number>();
  for (const some of chunks(lines, MOST_UNITED)) {
    const parameters = some.flatMap(({ homeId = '', name }) => [homeId, name]);
    for (const row of await log.all<Placed & { version: number }>(repeated(one, some.length), parameters))
      found.set(homePlaceOf(row), row.version);
  }
  return found;
}

async function toItems(sight: Sight, actors: string[], lines: Line[]): Promise<ChecklistItem[]> {
  const had = await holdingsOf(sight.log, [...new Set(lines.map(({ held }) => held))], actors);
  const hereOf = ({ client, name, held }: Line): HoldingRow | undefined =>
    newestOf(
      had.get(held)?.filter((holding) => holding.client === client && holding.name === name && sight.sees(holding)),
    );
  const newest = await newestVersions(
    sight,
    lines.filter((line) => !hereOf(line)),
  );
  return lines.map((line) => {
    const { client, name, state, homeId, held, revocation } = line;
    const holdings = had.get(held) ?? [];
    const here = hereOf(line);
    const seen = here ?? newestOf(holdings.filter(sight.sees));
    return {
      client,
      name,
      version: line.version ?? here?.version ?? newest.get(`${homeId}/${name}`) ?? 0,
      at: new Date((seen ?? newestOf(holdings))?.at ?? 0).toISOString(),
      state,
      ...(seen && !here && { through: { client: seen.client, name: seen.name } }),
      ...(seen && seen.actor !== actors[0] && { key: seen.actor.slice('key:'.length) }),
      ...(revocation && { confirmed: { by: revocation.createdBy, at: new Date(revocation.createdAt).toISOString() } }),
    };
  });
}

async function pageOfLines(
  store: Store,
  caller: Caller,
  { actor, ...page }: ExposureQuery,
  only?: Line['state'],
): Promise<ChecklistPage> {
  const sight = await sightOf(store, caller, await allowSomewhere(store, caller, 'audit.view'));
  const { actors, lines, counts, hidden } = await workOutChecklist(store, sight, actor);
  const { items, nextCursor } = pageOf(only ? lines.filter(({ state }) => state === only) : lines, page, orderOf);
  return { items: await toItems(sight, actors, items), counts, hidden, nextCursor };
}

/** Every value that an actor has had: first those in use, then the replaced, then the revoked. */
export function listChecklist(store: Store, caller: Caller, query: ExposureQuery): Promise<ChecklistPage> {
  return pageOfLines(store, caller, query);
}

/** What must be changed if this actor has leaked. A member gets the places in the clients that they manage. */
export async function listExposure(store: Store, caller: Caller, query: ExposureQuery): Promise<ExposureList> {
  const { items, counts, hidden, nextCursor } = await pageOfLines(store, caller, query, 'in_use');
  return {
    items: items.map(({ client, name, version, at, through, key }) => ({ client, name, version, at, through, key })),
    replaced: counts.replaced,
    hidden,
    nextCursor,
  };
}
