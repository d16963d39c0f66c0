// One write wakes every program that watches a client. They share the work, and the memory of the answer.
import { oneAtATime } from '@/lib/base/async';
import { pace } from '@/lib/base/pace';
import { ClientView, SLICE } from '@/lib/operations/secrets/client-view';
import { requireFilledPlaintext } from '@/lib/operations/secrets/release';
import {
  openFreshPlaintext,
  openVersionPlaintext,
  requireReadPlaintext,
  type ReadVersion,
} from '@/lib/operations/secrets/versions';
import { writeWhole } from '@/lib/pure/formats/write-file';
import type { Layout, Pair, Writer } from '@/lib/pure/formats/write-lines';
import type { ClientState } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import { listVersions, sizeOf, withValues, type Listing } from './list-versions';

const SLICE_BYTES = 256 * 1024;
/** A client with more than this is not kept in memory, but decrypted a second time as it is sent. */
const KEPT_BYTES = 2 * 1024 * 1024;
/** Up to this length an answer is quickest as text, of which each connection makes its own copy. */
const SHORT = 16 * 1024;

export function* slicesOf({ versions }: Listing, names: Iterable<string>): Generator<string[]> {
  let slice: string[] = [];
  let bytes = 0;
  for (const name of names) {
    slice.push(name);
    const listed = versions.get(name);
    bytes += listed ? sizeOf(listed) : 0;
    if (slice.length < SLICE && bytes < SLICE_BYTES) continue;
    yield slice;
    [slice, bytes] = [[], 0];
  }
  if (slice.length > 0) yield slice;
}

interface Opened {
  pairs: Pair[];
  /** As they are stored, which is how they would be encrypted again. */
  stored: ReadVersion[];
}

const labelOf = ({ client }: Listing, name: string): string => `Nothing was exported: ${client.name}/${name}`;

/** Their parts may lie in any slice, so these get a view of their own. */
async function fillPlaintexts(store: Store, listing: Listing, templates: string[]): Promise<Map<string, string>> {
  const view = ClientView.over(store, listing.client, (names) => withValues(store.db.sql, listing, names));
  if (listing.personal) view.overlaid(listing.personal);
  await view.load(templates);
  for (const held of view.heldFor(templates)) requireReadPlaintext(held, labelOf(listing, held.row.name));
  return new Map(templates.map((name) => [name, requireFilledPlaintext(view, name)]));
}

async function openPlaintexts(store: Store, listing: Listing, names: string[]): Promise<Opened> {
  const found = await withValues(store.db.sql, listing, names);
  await pace();
  const stored: ReadVersion[] = [];
  for (const { row } of found) {
    let opened = openVersionPlaintext(store.keyring, row);
    if ('problem' in opened) opened = await openFreshPlaintext(store, row);
    stored.push(requireReadPlaintext({ row, opened }, labelOf(listing, row.name)));
  }
  const templates = stored.filter(({ row }) => row.template).map(({ row }) => row.name);
  const filled = templates.length > 0 ? await fillPlaintexts(store, listing, templates) : undefined;
  const pairs = stored.map(({ row, plaintext }): Pair => [row.name, filled?.get(row.name) ?? plaintext]);
  const { personal } = listing;
  if (!personal) return { stored, pairs };
  const shared = new Map(pairs);
  return { stored, pairs: names.map((name) => [name, personal.get(name) ?? shared.get(name) ?? '']) };
}

/** Decrypts every value and shows it to the writer. Returns them, unless they are too many to keep. */
async function lookAtAll(store: Store, listing: Listing, writer: Writer): Promise<Opened | undefined> {
  let kept: Opened | undefined = { pairs: [], stored: [] };
  let bytes = 0;
  const { versions, personal } = listing;
  for (const names of slicesOf(listing, personal ? [...versions.keys(), ...personal.keys()].sort() : versions.keys())) {
    const { pairs, stored } = await openPlaintexts(store, listing, names);
    for (const pair of pairs) {
      writer.look(pair);
      bytes += pair[1].length;
    }
    for (const { row } of stored) bytes += row.value.length;
    if (bytes > KEPT_BYTES) kept = undefined;
    kept?.pairs.push(...pairs);
    for (const version of stored) kept?.stored.push(version);
  }
  return kept;
}

/** Streams that go side by side get the same pieces, and only one piece is decrypted at a time. */
function streamsOf(store: Store, listing: Listing, layout: Layout): () => AsyncGenerator<Uint8Array> {
  const slices = [...slicesOf(listing, layout.order)];
  const pieces = new Map<string[], WeakRef<Buffer>>();
  const inTurn = oneAtATime();
  async function pieceOf(names: string[]): Promise<Buffer> {
    const piece =
      pieces.get(names)?.deref() ??
      Buffer.from((await openPlaintexts(store, listing, names)).pairs.map(layout.write).join(''));
    pieces.set(names, new WeakRef(piece));
    return piece;
  }
  return async function* () {
    yield Buffer.from(layout.start);
    for (const names of slices) yield pieces.get(names)?.deref() ?? (await inTurn(() => pieceOf(names)));
    yield Buffer.from(layout.end);
  };
}

/** A list of pieces may be shared with other callers. A stream is read from the database as it is consumed. */
export type Plaintext = string | Uint8Array[] | AsyncIterable<Uint8Array>;

export interface Prepared {
  listing: Listing;
  /** Values that are at hand, in case they are under an old data key. */
  opened: ReadVersion[];
  warning?: string;
  /** For a caller whose fetch is on record. */
  plaintext: () => Plaintext;
}

/** All of a client's secrets as of one moment, in the shape that the writer gives them. It records nothing. */
export async function preparePlaintext(
  store: Store,
  client: ClientState,
  writerFor: (client: ClientState) => Writer,
  personal: Map<string, string>,
): Promise<Prepared> {
  const listing = await listVersions(store, client);
  if (personal.size > 0) listing.personal = personal;
  for (const name of personal.keys()) listing.versions.delete(name);
  const writer = writerFor(listing.client);
  const kept = await lookAtAll(store, listing, writer);
  const layout = writer.layOut();
  const { warning } = layout;
  if (!kept) return { listing, opened: [], warning, plaintext: streamsOf(store, listing, layout) };
  const text = writeWhole(layout, kept.pairs);
  const whole = text.length <= SHORT ? text : [Buffer.from(text)];
  return { listing, opened: kept.stored, warning, plaintext: () => whole };
}
