import { chunks, oneAtATime } from '@/lib/base/async';
import { pace } from '@/lib/base/pace';
import { type HoldingRow, holdingsOf } from '@/lib/operations/holders/holdings';
import { withTheirKeys } from '@/lib/operations/keys/keys-made-by';
import { type FillingRow, fillingsWith, partsOf, spreadThrough } from '@/lib/operations/values/fillings';
import { homePlaceOf, walkPlaces } from '@/lib/operations/values/places';
import type { ChecklistItem, ChecklistPage } from '@/lib/pure/schemas/holders';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import type { Revocation, SqlTime } from '@/lib/store/db/database';
import { walkColumn, withoutAbsent } from '@/lib/store/db/scan';
import { among, selectAmong, where } from '@/lib/store/db/sql';
import { NO_VALUE } from '@/lib/store/keyring/digests';
import { oncePerStore, type Store } from '@/lib/store/store';
import type { Sight } from './sight';

/** A line of a checklist: a place where a value is in use, or the secret that once had it. */
export interface Line extends SecretRef {
  state: ChecklistItem['state'];
  digest: string;
  /** What the actor has had: that digest, or that of the template's text which gave it. */
  held: string;
  /** For a place, the client that stores the secret. */
  homeId?: string;
  /** For a value that is no longer in use, the version that had it. */
  version?: number;
  revocation?: Pick<Revocation, 'digest' | 'createdBy'> & { createdAt: SqlTime };
}

export interface WorkedOut {
  /** The actor, and for a user their keys. */
  actors: string[];
  lines: Line[];
  counts: ChecklistPage['counts'];
  hidden: ChecklistPage['hidden'];
}

/** Each digest that the actors know, with the one that they have had for it. */
type Known = Map<string, string>;

const SLICE = 2000;

async function findHeld({ log, sees, guesses }: Sight, actors: string[]): Promise<Known> {
  const held: Known = new Map();
  for (const some of chunks(actors, 20))
    for await (const digests of walkColumn(log, 'holdings', 'digest', among('actor', some)))
      for (const digest of digests) held.set(digest, digest);
  const guessed = [...guesses].filter((digest) => held.has(digest));
  for (const [digest, holdings] of await holdingsOf(log, guessed, actors))
    if (!holdings.some(sees)) held.delete(digest);
  return held;
}

async function hasHiddenHolding({ log, sees }: Sight, actors: string[]): Promise<boolean> {
  for (const some of chunks(actors, 500)) {
    const [conditions, parameters] = where(among('actor', some));
    const text = `SELECT client, MIN(at) AS at FROM holdings ${conditions} GROUP BY client`;
    if (!(await log.all<HoldingRow>(text, parameters)).every(sees)) return true;
  }
  return false;
}

/** Whoever has a template's text and each of its sensitive parts has all that is secret in its value. */
function addFilled({ settings }: Sight, known: Known, fillings: FillingRow[]): void {
  spreadThrough(fillings, (filling) => {
    if (!partsOf(filling).every(({ digest, place }) => digest === NO_VALUE || known.has(digest) || settings.has(place)))
      return false;
    if (!known.has(filling.digest)) known.set(filling.digest, filling.written);
    return true;
  });
}

/** Lines for values that are current nowhere in sight, each under the secret through which it was had last. */
async function findReplaced(
  { log, sees, settings, clients }: Sight,
  actors: string[],
  digests: string[],
): Promise<Line[]> {
  const ids = new Map([...clients.values()].map(({ id, name }) => [name, id]));
  const counts = (holding: HoldingRow): boolean =>
    sees(holding) && !settings.has(`${ids.get(holding.client)}/${holding.name}`);
  const start = 'SELECT digest, created_by AS "createdBy", created_at AS "createdAt" FROM revocations';
  const list = await withoutAbsent(log, 'revocations', ['digest', digests]);
  const revocations = await selectAmong<NonNullable<Line['revocation']>>(log, start, list);
  const revoked = new Map(revocations.map((revocation) => [revocation.digest, revocation]));
  const lines: Line[] = [];
  for (const some of chunks(digests, SLICE)) {
    for (const [digest, holdings] of await holdingsOf(log, some, actors)) {
      const last = newestOf(holdings.filter(counts));
      if (!last) continue;
      const { client, name, version } = last;
      const revocation = revoked.get(digest);
      lines.push({
        state: revocation ? 'revoked' : 'replaced',
        client,
        name,
        version,
        digest,
        held: digest,
        revocation,
      });
    }
    await pace();
  }
  return lines;
}

export function newestOf(holdings: HoldingRow[] = []): HoldingRow | undefined {
  const isNewer = (one: HoldingRow, other: HoldingRow): boolean =>
    (Number(one.at) - Number(other.at) || one.version - other.version) > 0;
  return holdings.reduce((newest, one) => (newest && isNewer(newest, one) ? newest : one), holdings[0]);
}

async function workOut(sight: Sight, actor: string): Promise<WorkedOut> {
  const { log, clients, settings, guesses, seesAll } = sight;
  const actors = actor.startsWith('user:') ? await withTheirKeys(log, [actor]) : [actor];
  const known = await findHeld(sight, actors);
  const unused = new Set(known.keys());
  const fillings = await fillingsWith(log, ['written', [...unused]]);
  addFilled(sight, known, fillings);
  // The text of a template that is still in force has no line of its own, since its parts have theirs.
  for (const { inForce, written } of fillings) if (inForce) unused.delete(written);
  const places: Line[] = [];
  let hasMore = !seesAll && (await hasHiddenHolding(sight, actors));
  for await (const slice of walkPlaces(log, [...known.keys()]))
    for (const place of slice) {
      const { digest, clientId, homeId = clientId, name } = place;
      if (settings.size > 0 && settings.has(homePlaceOf(place))) continue;
      const client = clients.get(clientId)?.name;
      hasMore ||= !client && !guesses.has(digest);
      if (!client) continue;
      unused.delete(digest);
      places.push({ state: 'in_use', client, name, homeId, digest, held: known.get(digest) ?? digest });
    }
  const lines = places.concat(await findReplaced(sight, actors, [...unused]));
  const counts = { in_use: 0, replaced: 0, revoked: 0 };
  for (const { state } of lines) counts[state]++;
  return { actors, lines, counts, hidden: seesAll ? 'no' : hasMore ? 'yes' : 'unknown' };
}

/** A long one holds tens of megabytes, so they take turns. */
const inTurn = oncePerStore(() => oneAtATime());

/** Every value that an actor has ever had, by what has become of it. It decrypts nothing. */
export function workOutChecklist(store: Store, sight: Sight, actor: string): Promise<WorkedOut> {
  return inTurn(store)(() => workOut(sight, actor));
}
