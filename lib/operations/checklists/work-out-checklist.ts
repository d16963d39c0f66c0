import { chunks, oneAtATime } from '@/lib/base/async';
import { addTo } from '@/lib/base/lists';
import { pace } from '@/lib/base/pace';
import { type HoldingRow, walkHoldings } from '@/lib/operations/holders/holdings';
import { withTheirKeys } from '@/lib/operations/keys/keys-made-by';
import { type FillingRow, fillingsWith, partsOf, spreadThrough } from '@/lib/operations/values/fillings';
import { homePlaceOf, placesOf } from '@/lib/operations/values/places';
import type { ChecklistItem, ChecklistPage } from '@/lib/pure/schemas/holders';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import type { Revocation, SqlTime } from '@/lib/store/db/database';
import { selectAmong } from '@/lib/store/db/sql';
import { NO_VALUE } from '@/lib/store/keyring/digests';
import { oncePerStore, type Store } from '@/lib/store/store';
import type { Sight } from './sight';

/** A line of a checklist: a place where a value is in use, or the secret that once had it. */
export interface Line extends SecretRef {
  state: ChecklistItem['state'];
  digest: string;
  /** How the actor has had the value. */
  holdings: HoldingRow[];
  /** For a place, the client that stores the secret. */
  homeId?: string;
  /** For a value that is no longer in use, the version that had it. */
  version?: number;
  revocation?: Pick<Revocation, 'digest' | 'createdBy'> & { createdAt: SqlTime };
}

export interface WorkedOut {
  lines: Line[];
  counts: ChecklistPage['counts'];
  hidden: ChecklistPage['hidden'];
}

type ByDigest = Map<string, HoldingRow[]>;

/** A user has also had what their keys have had. */
async function findHeld({ log, sees, guesses }: Sight, actor: string): Promise<{ held: ByDigest; anyHidden: boolean }> {
  const held: ByDigest = new Map();
  let anyHidden = false;
  for (const one of actor.startsWith('user:') ? await withTheirKeys(log, [actor]) : [actor])
    for await (const holdings of walkHoldings(log, one))
      for (const holding of holdings) {
        anyHidden ||= !sees(holding);
        if (sees(holding) || !guesses.has(holding.digest)) addTo(held, holding.digest, holding);
      }
  return { held, anyHidden };
}

/** Whoever has a template's text and each of its sensitive parts has all that is secret in its value. */
function findFilled({ settings }: Sight, held: ByDigest, fillings: FillingRow[]): ByDigest {
  const filled: ByDigest = new Map();
  const has = (digest: string): boolean => digest === NO_VALUE || held.has(digest) || filled.has(digest);
  spreadThrough(fillings, (filling) => {
    if (!partsOf(filling).every(({ digest, place }) => has(digest) || settings.has(place))) return false;
    if (!held.has(filling.digest)) filled.set(filling.digest, held.get(filling.written) ?? []);
    return true;
  });
  return filled;
}

/** Values that are current nowhere in sight, each under the secret through which the actor had it last. */
async function findReplaced(
  { log, sees, settings, clients }: Sight,
  held: ByDigest,
  inUse: Set<string>,
): Promise<Line[]> {
  const ids = new Map([...clients.values()].map(({ id, name }) => [name, id]));
  const counts = (holding: HoldingRow): boolean =>
    sees(holding) && !settings.has(`${ids.get(holding.client)}/${holding.name}`);
  const lines = new Map<string, Line>();
  for (const some of chunks([...held.keys()], 1000)) {
    for (const digest of some) {
      const last = inUse.has(digest) ? undefined : newestOf(held.get(digest)?.filter(counts));
      if (last)
        lines.set(digest, {
          state: 'replaced',
          client: last.client,
          name: last.name,
          version: last.version,
          digest,
          holdings: [last],
        });
    }
    await pace();
  }
  const start = 'SELECT digest, created_by AS "createdBy", created_at AS "createdAt" FROM revocations';
  for (const revocation of await selectAmong<NonNullable<Line['revocation']>>(log, start, [
    'digest',
    [...lines.keys()],
  ]))
    Object.assign(lines.get(revocation.digest) ?? {}, { state: 'revoked', revocation });
  return [...lines.values()];
}

export function newestOf(holdings: HoldingRow[] = []): HoldingRow | undefined {
  const isNewer = (one: HoldingRow, other: HoldingRow): boolean =>
    (Number(one.at) - Number(other.at) || one.version - other.version) > 0;
  return holdings.reduce((newest, one) => (newest && isNewer(newest, one) ? newest : one), holdings[0]);
}

async function workOut(sight: Sight, actor: string): Promise<WorkedOut> {
  const { log, clients, settings, guesses } = sight;
  const { held, anyHidden } = await findHeld(sight, actor);
  const fillings = await fillingsWith(log, ['written', [...held.keys()]]);
  const filled = findFilled(sight, held, fillings);
  // The text of a template that is still in force has no line of its own, since its parts have theirs.
  const inUse = new Set(fillings.filter(({ inForce }) => inForce).map(({ written }) => written));
  const places: Line[] = [];
  let hasMore = anyHidden;
  for (const digests of chunks([...held.keys(), ...filled.keys()], 2000)) {
    for (const place of await placesOf(log, digests)) {
      const { digest, clientId, homeId = clientId, name } = place;
      if (settings.has(homePlaceOf(place))) continue;
      const client = clients.get(clientId)?.name;
      hasMore ||= !client && !guesses.has(digest);
      if (!client) continue;
      inUse.add(digest);
      places.push({
        state: 'in_use',
        client,
        name,
        homeId,
        digest,
        holdings: held.get(digest) ?? filled.get(digest) ?? [],
      });
    }
    await pace();
  }
  const lines = places.concat(await findReplaced(sight, held, inUse));
  const counts = { in_use: 0, replaced: 0, revoked: 0 };
  for (const { state } of lines) counts[state]++;
  return { lines, counts, hidden: sight.seesAll ? 'no' : hasMore ? 'yes' : 'unknown' };
}

/** A long one holds tens of megabytes, so they take turns. */
const inTurn = oncePerStore(() => oneAtATime());

/** Every value that an actor has ever had, by what has become of it. It decrypts nothing. */
export function workOutChecklist(store: Store, sight: Sight, actor: string): Promise<WorkedOut> {
  return inTurn(store)(() => workOut(sight, actor));
}
