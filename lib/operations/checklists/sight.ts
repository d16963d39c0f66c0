import { isFrom } from '@/lib/operations/holders/holdings';
import { withTheirKeys } from '@/lib/operations/keys/keys-made-by';
import { fillingsWith, partsOf, spreadThrough } from '@/lib/operations/values/fillings';
import { findSettings } from '@/lib/operations/values/places';
import { EVERY_CLIENT } from '@/lib/pure/access';
import { selectAmong } from '@/lib/store/db/sql';
import { readLog, type SettledLog } from '@/lib/store/log/read-log';
import { actorOf, type Caller } from '@/lib/store/rights/caller';
import { type Reach, reaches } from '@/lib/store/rights/reach';
import { clientsWithin, type NamedClient } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';

/** What a caller may see of checklists. Several can share one. */
export interface Sight {
  log: SettledLog;
  /** Those within reach, by id. */
  clients: Map<string, NamedClient>;
  seesAll: boolean;
  sees: ReturnType<typeof isFrom>;
  /** What is marked as not sensitive, as `<client id>/<name>`. */
  settings: Set<string>;
  /**
   * The values that the caller has stored. They are compared only within reach, or storing a guess would tell whether
   * another client has it.
   */
  guesses: Set<string>;
}

async function storedBy(log: SettledLog, caller: Caller, clientIds: string[]): Promise<Set<string>> {
  const actors = await withTheirKeys(log, [actorOf(caller).actor]);
  const written = await selectAmong<{ digest: string }>(
    log,
    'SELECT digest FROM holdings',
    ['actor', actors],
    ['wrote = ?', true],
  );
  const digests = new Set(written.map(({ digest }) => digest));
  const fillings = digests.size > 0 ? await fillingsWith(log, ['client_id', clientIds]) : [];
  spreadThrough(fillings, (filling) => {
    const isTheirs = digests.has(filling.written) || partsOf(filling).some(({ digest }) => digests.has(digest));
    return isTheirs && Boolean(digests.add(filling.digest));
  });
  return digests;
}

export async function sightOf(store: Store, caller: Caller, reach: Reach): Promise<Sight> {
  const log = await readLog(store);
  const clients = await clientsWithin(store, reach);
  const seesAll = reaches(reach, EVERY_CLIENT);
  return {
    log,
    clients,
    seesAll,
    sees: seesAll ? () => true : isFrom(clients),
    settings: await findSettings(log),
    guesses: seesAll ? new Set() : await storedBy(log, caller, [...clients.keys()]),
  };
}
