import { type Deadline, oneAtATime } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { byText } from '@/lib/base/lists';
import { pace } from '@/lib/base/pace';
import { SECOND } from '@/lib/base/time';
import { readerOf } from '@/lib/operations/secrets/includes';
import { placeOrder } from '@/lib/pure/schemas/holders';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { FoundValues } from '@/lib/pure/schemas/values';
import { anyOf, type Condition } from '@/lib/store/db/sql';
import { allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Reach } from '@/lib/store/rights/reach';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { clientsWithin, whereClientReached } from '@/lib/store/rights/within-reach';
import { oncePerStore, type Store } from '@/lib/store/store';
import { digestsNow } from './digests-now';
import { findSettings, homePlaceOf } from './places';
import { searchText, type Sighting } from './search-text';

/** A search holds tens of megabytes, so they take turns. */
const searches = oncePerStore(() => oneAtATime());
const PATIENCE: Deadline = {
  milliseconds: 20 * SECOND,
  error: () => new KeywardError('unavailable', 'Too many searches are waiting. Try again in a moment.'),
};

/** The clients within reach, and those that they include. */
function whereReadable(reach: Reach): Condition {
  const own = whereClientReached(reach, 'client_id', 'id');
  if (!own) return ['1 = 1'];
  const [reached, ...parameters] = own;
  return anyOf(own, [`client_id IN (SELECT i.included_id FROM includes i WHERE i.${reached})`, ...parameters]);
}

type Seen = Sighting & { client: string };

/** An include gives a current value and nothing else of its home, so that is found under the client that includes it. */
async function asSeenWithin(store: Store, reach: Reach, sightings: Sighting[]): Promise<Seen[]> {
  const readable = await clientsWithin(store, reach);
  const seen: Seen[] = [];
  const included: Sighting[] = [];
  for (const sighting of sightings) {
    const client = readable.get(sighting.clientId);
    if (client && (sighting.current || readable.has(sighting.homeId ?? client.id)))
      seen.push({ ...sighting, client: client.name });
    else if (sighting.current) included.push(sighting);
  }
  if (included.length === 0) return seen;
  const now = await digestsNow(readerOf(store), [...readable.values()], [...new Set(included.map(({ name }) => name))]);
  for (const { id, name: client } of readable.values()) {
    const inForce = now(id);
    for (const sighting of included) {
      const { homeId, digest } = inForce.get(sighting.name) ?? {};
      if (homeId === sighting.clientId && digest === sighting.digest) seen.push({ ...sighting, client });
    }
    await pace();
  }
  return seen;
}

/** Where there are too many, each secret keeps its first lines. */
function toFound(seen: Seen[]): FoundValues {
  const total = seen.reduce((sum, { lines }) => sum + lines.size, 0);
  const each = total > LIMITS.found ? Math.max(1, Math.floor(LIMITS.found / seen.length)) : Infinity;
  const sorted = new Map<Set<number>, number[]>();
  const items = seen.slice(0, LIMITS.found).flatMap(({ client, name, version, current, filling, lines }) => {
    if (!sorted.has(lines)) sorted.set(lines, [...lines].sort((left, right) => left - right).slice(0, each));
    return (sorted.get(lines) ?? []).map((line) => ({
      client,
      name,
      version,
      current,
      line,
      ...(filling && { filling }),
    }));
  });
  items.sort(byText(placeOrder)).sort((left, right) => left.line - right.line);
  return { items, ...(items.length < total && { more: true }) };
}

/** Finding nothing is then no all-clear. */
async function leavesOutProtected(store: Store, { except, ...reach }: Reach): Promise<boolean> {
  return except !== undefined && [...(await clientsWithin(store, reach)).keys()].some((id) => except.has(id));
}

/** Which secrets stand in a text, current or former. The text is kept nowhere, and the search is on record. */
export async function findValues(store: Store, caller: Caller, { text }: { text: string }): Promise<FoundValues> {
  const reach = await allowSomewhere(store, caller, 'secret.find');
  // It confirms a guess, so it is guarded as a read is.
  requireRecentSignIn(caller);
  const seen = await searches(store)(async () => {
    const sightings = await searchText(readerOf(store), text, whereReadable(reach));
    const settings = await findSettings(store.db.sql);
    return asSeenWithin(
      store,
      reach,
      sightings.filter((sighting) => !settings.has(homePlaceOf(sighting))),
    );
  }, PATIENCE);
  const names = [...new Set(seen.map(({ client, name }) => `${client}/${name}`))];
  await store.writeShared((tx) =>
    tx.record(caller, {
      action: 'secret.find',
      details: { bytes: Buffer.byteLength(text), found: names.length, names },
    }),
  );
  return { ...toFound(seen), ...((await leavesOutProtected(store, reach)) && { withheld: true }) };
}
