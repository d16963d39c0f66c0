// A caller is told only of the clients that they reach, or storing a guess would show whether another client has it.
import { iso } from '@/lib/base/time';
import type { HomePlace } from '@/lib/operations/holders/old-value';
import { whoHasMoved } from '@/lib/operations/holders/who-has-moved';
import { openAmong } from '@/lib/operations/proposals/proposal-row';
import { placesOf } from '@/lib/operations/values/places';
import { EVERY_CLIENT } from '@/lib/pure/access';
import { placeOrder } from '@/lib/pure/schemas/holders';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { ReplacementRecord } from '@/lib/pure/schemas/replacements';
import type { Replacement, Sql } from '@/lib/store/db/database';
import { digestOf } from '@/lib/store/keyring/digests';
import type { Caller } from '@/lib/store/rights/caller';
import { reaches, reachOf } from '@/lib/store/rights/reach';
import { clientsWithin, type NamedClient } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { followWrittenOut } from './other-places';
import { reachesClient, type Settings } from './replacement-row';

export interface Viewer {
  /** Those whose values the caller may compare, by id. */
  clients: Map<string, NamedClient>;
  seesAll: boolean;
  /** Who holds a secret is part of its history, which takes more than writing it. */
  seesHolders: (place: HomePlace) => boolean;
}

export async function viewerOf(store: Store, caller: Caller): Promise<Viewer> {
  const viewing = await reachOf(store, caller, 'replacement.view');
  const reach = viewing.whole ? viewing : await reachOf(store, caller, 'secret.compare');
  return {
    clients: await clientsWithin(store, reach),
    seesAll: reaches(reach, EVERY_CLIENT) && !reach.except,
    seesHolders: await reachesClient(store, await reachOf(store, caller, 'audit.view')),
  };
}

type FoundPlace = HomePlace & { template: boolean; digest: string };

export async function placesInSight(sql: Sql, { clients }: Viewer, digests: string[]): Promise<FoundPlace[]> {
  const places = (await placesOf(sql, digests)).flatMap(({ clientId, name, homeId, digest }) => {
    const client = clients.get(clientId)?.name;
    return client ? { clientId, client, name, digest, template: Boolean(homeId) } : [];
  });
  return places.sort((one, other) => (placeOrder(one) < placeOrder(other) ? -1 : 1));
}

type Left = HomePlace & { inside?: boolean };

const shown = (places: Left[]): ReplacementRecord['left'] =>
  places.slice(0, LIMITS.places).map(({ client, name, inside }) => ({ client, name, ...(inside && { inside }) }));
const eachOnce = <Place extends HomePlace>(places: Place[]): Place[] => [
  ...new Map(places.map((place) => [placeOrder(place), place])).values(),
];

/** Without an id it is a dry run, in which the chosen places still have the old value. */
export async function describeReplacement(
  store: Store,
  viewer: Viewer,
  row: Pick<Replacement, 'createdAt' | 'endedAt'> & { id: string | null },
  { places, others, steps = {}, values, end, probe, leaked, provider, revokeUrl, createdBy }: Settings,
): Promise<ReplacementRecord> {
  const isInSight = ({ clientId }: HomePlace): boolean => viewer.seesAll || viewer.clients.has(clientId);
  const [seen, othersSeen] = [places.filter(isInSight), others.filter(isInSight)];
  const record = {
    ...{ id: row.id, places: shown(seen), partial: !viewer.seesAll, leaked, provider, revokeUrl },
    probe: probe ? new URL(probe.url).host : null,
    confirmed: end?.confirmed ?? null,
    ...{ createdAt: row.createdAt.toISOString(), createdBy, endedAt: iso(row.endedAt), endedBy: end?.by ?? null },
  };
  if (!values) return { ...record, state: end?.state ?? 'done', left: [], waitingFor: 0, holders: [], instances: [] };

  const digest = digestOf(await freshKeyring(store), places[0].name, values.old);
  const chosen = new Set(places.map(placeOrder));
  const writtenOut = await followWrittenOut(store, othersSeen, values.old);
  const digests = [digest, ...writtenOut.digests];
  const left = eachOnce<Left>([
    ...(await placesInSight(store.db.sql, viewer, digests))
      .filter((place) => row.id ?? (!place.template && !chosen.has(placeOrder(place))))
      .map((place) => ({ ...place, inside: place.digest !== digest })),
    ...writtenOut.places.map((place) => ({ ...place, inside: true })),
  ]);
  const all = eachOnce([...seen, ...othersSeen, ...left.slice(0, LIMITS.places)]);
  const { waitingFor, holders, instances } = await whoHasMoved(store, { digests, places: all, since: row.createdAt });
  const ids = seen
    .map(({ clientId }) => steps[clientId])
    .flatMap((step) => (step && 'proposal' in step ? step.proposal : []));
  const open = await openAmong(store.db.orm, ids);
  return {
    ...record,
    ...(open.length > 0 && { proposals: open }),
    state: waitingFor + left.length > 0 ? 'moving' : 'ready',
    left: shown(left),
    waitingFor,
    ...(all.every(viewer.seesHolders) ? { holders, instances } : { holders: [], instances: [] }),
  };
}
