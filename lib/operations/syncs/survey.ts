// Compares the client, the ledger and the platform. It changes nothing, so a dry run is this alone.
import { listVersions, type Listing } from '@/lib/operations/fetching/list-versions';
import { slicesOf } from '@/lib/operations/fetching/prepare-fetch';
import { loadsCode } from '@/lib/pure/code-variables';
import { Refusal } from '@/lib/pure/platforms/answers';
import { isChosen, keyOf, planPush, type Offered, type Plan, type Written } from '@/lib/pure/platforms/plan-push';
import type { Destination, Entry } from '@/lib/pure/platforms/platform';
import { PLATFORMS } from '@/lib/pure/platforms/platforms';
import { digestOf } from '@/lib/store/keyring/digests';
import { clientLookUp, noSuchClient } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import { readCarried, readLedger } from './ledger';
import { openPlaintexts, type OpenValue } from './open-values';
import type { Settings, SyncRow } from './sync-row';

export interface Survey extends Plan {
  listing: Listing;
  there: Map<string, Entry>;
  ledger: Map<string, Written>;
  /** For each template, the secrets that it is made from. */
  parts: Map<string, string[]>;
}

/** A stamp may be the value itself, so only its digest is kept. */
export async function listThere(store: Store, destination: Destination): Promise<Map<string, Entry>> {
  const entries = [...(await destination.list())];
  return new Map(entries.map(([key, entry]) => [key, { ...entry, stamp: digestOf(store.keyring, key, entry.stamp) }]));
}

function whyWithheld({ names }: Settings, { name, plaintext }: OpenValue): Offered['withheld'] {
  if (plaintext === undefined)
    return { why: 'value', reason: 'Its value, or a part of its template, does not decrypt.' };
  // As under `run`, the right to write a secret must not be the right to run code.
  if (loadsCode(name, plaintext) && !names.includes(name))
    return {
      why: 'name',
      reason: 'As a variable it can load code. To send it, list its name among the sync’s patterns.',
    };
  return undefined;
}

export async function survey(
  store: Store,
  row: SyncRow,
  settings: Settings,
  destination: Destination,
  overwrite?: string[],
): Promise<Survey> {
  if (settings.setUpBy.distrusted)
    throw new Refusal(
      'Whoever gave its token or its target has lost their rights, so nothing is sent. Check that the target is yours, and give the sync a new token.',
    );
  const platform = PLATFORMS[settings.kind];
  const { sizeOf = (name: string, value: string) => Buffer.byteLength(name + value) } = platform.rules;
  const there = await listThere(store, destination);
  const client = await clientLookUp(store)(row.client.name);
  if (client?.id !== row.clientId) throw noSuchClient(row.client.name);
  const listing = await listVersions(store, client);

  const carried = await readCarried(store.db, row);
  const offered: Offered[] = [];
  const parts = new Map<string, string[]>();
  const chosen = [...listing.versions.keys()].filter((name) => isChosen(settings.names, name));
  for (const names of slicesOf(listing, chosen))
    for (const value of await openPlaintexts(store, listing, names)) {
      const { name, digest, plaintext = '', held } = value;
      const carries = held.map((one) => one.row.name);
      const hasOtherParts = carries.toSorted().join() !== carried.get(keyOf(platform.rules, name))?.sort().join();
      const sizes = { valueBytes: Buffer.byteLength(plaintext), bytes: sizeOf(name, plaintext) };
      offered.push({ name, digest, hasOtherParts, withheld: whyWithheld(settings, value), ...sizes });
      if (carries.length > 1) parts.set(name, carries.slice(1));
    }
  const ledger = await readLedger(store.db, row);
  return { listing, there, ledger, parts, ...planPush(platform, { offered, there, ledger, overwrite }) };
}
