import { pace } from '@/lib/base/pace';
import { withValues, type Listing } from '@/lib/operations/fetching/list-versions';
import { ClientView, type Held } from '@/lib/operations/secrets/client-view';
import type { VersionRow } from '@/lib/operations/secrets/versions';
import { digestOf, unknownDigest } from '@/lib/store/keyring/digests';
import type { Store } from '@/lib/store/store';

/** A secret as the client's programs would get it. */
export interface OpenValue {
  name: string;
  /** Undefined if it does not decrypt. */
  plaintext: string | undefined;
  digest: string;
  /** Its own version, and those of its template's parts. */
  held: (Held<VersionRow> & { digest: string })[];
}

/** It records nothing, so the values must not leave before `sendSteps` has. */
export async function openPlaintexts(store: Store, listing: Listing, names: string[]): Promise<OpenValue[]> {
  const view = ClientView.over(store, listing.client, (some) => withValues(store.db.sql, listing, some));
  await view.load(names);
  await pace();
  const digests = new Map<string, string>();
  function digestFor(name: string): string {
    const plaintext = digests.has(name) ? undefined : view.valuePlaintext(name);
    if (plaintext !== undefined) digests.set(name, digestOf(store.keyring, name, plaintext));
    return digests.get(name) ?? unknownDigest(name);
  }
  return names.map((name) => ({
    name,
    plaintext: view.valuePlaintext(name),
    digest: digestFor(name),
    held: view.heldFor([name]).map((held) => ({ ...held, digest: digestFor(held.row.name) })),
  }));
}
