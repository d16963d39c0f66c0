import { text } from 'node:stream/consumers';
import { pace } from '@/lib/base/pace';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import { writerOf, writeWhole, type FileFacts } from '@/lib/pure/formats/write-file';
import type { Layout, Pair, Writer } from '@/lib/pure/formats/write-lines';
import type { ClientRef, ExportFormat } from '@/lib/pure/schemas/secrets';
import { allowOnClient } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { ClientState } from '@/lib/store/find-client';
import { requireRecentSignIn } from '@/lib/store/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { ClientView, SLICE } from './client-view';
import { listVersions, sizeOf, withValues, type Listing } from './list-versions';
import { recordFetch } from './record-fetch';
import { recordingFailure, requireFilledPlaintext } from './release';
import { openFreshPlaintext, openVersionPlaintext, requireReadPlaintext, type ReadVersion } from './versions';

const SLICE_BYTES = 256 * 1024;
/** A client with more than this is not kept in memory, but decrypted a second time as it is sent. */
const KEPT_BYTES = 2 * 1024 * 1024;

/** The time is there because a restore can give a revision's number to other values. */
export function tagOf({ id, revision, updatedAt }: ClientState, format: string): string {
  return sha256Hex(`${id}/${revision}/${Number(updatedAt)}/${format}`).slice(0, 32);
}

function* slicesOf({ versions }: Listing, names: Iterable<string>): Generator<string[]> {
  let [slice, bytes] = [[] as string[], 0];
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
  return { stored, pairs: stored.map(({ row, plaintext }) => [row.name, filled?.get(row.name) ?? plaintext]) };
}

/** Decrypts every value and shows it to the writer. Returns them, unless they are too many to keep. */
async function lookAtAll(store: Store, listing: Listing, writer: Writer): Promise<Opened | undefined> {
  let kept: Opened | undefined = { pairs: [], stored: [] };
  let bytes = 0;
  for (const names of slicesOf(listing, listing.versions.keys())) {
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

async function* streamPlaintext(store: Store, listing: Listing, layout: Layout): AsyncGenerator<Uint8Array> {
  yield Buffer.from(layout.start);
  for (const names of slicesOf(listing, layout.order))
    yield Buffer.from((await openPlaintexts(store, listing, names)).pairs.map(layout.write).join(''));
  yield Buffer.from(layout.end);
}

export interface Fetched {
  tag: string;
  warning?: string;
  /** If it is large, it is read from the database as it is consumed. */
  plaintext: string | AsyncIterable<Uint8Array>;
}

/**
 * Releases all of a client's secrets as of one moment, in the shape that the writer gives them. If a value does not
 * decrypt or the writer refuses, none is released. Only putting it on record holds up other writes.
 */
export async function fetchPlaintext(
  store: Store,
  caller: Caller,
  { client: name, format }: ClientRef & { format: string },
  writerFor: (client: ClientState) => Writer,
): Promise<Fetched> {
  const event = { action: 'secret.export', ...about.client(name) } as const;
  const allowed = await allowOnClient(store, caller, event.action, event);
  requireRecentSignIn(caller);
  const listing = await listVersions(store, allowed);
  const writer = writerFor(listing.client);
  const kept = await lookAtAll(store, listing, writer).catch(recordingFailure(store, caller, event));
  const layout = writer.layOut();

  await recordFetch(store, { ...listing, caller, format, opened: kept?.stored ?? [] });
  const plaintext = kept ? writeWhole(layout, kept.pairs) : streamPlaintext(store, listing, layout);
  return { tag: tagOf(listing.client, format), warning: layout.warning, plaintext };
}

export type Export = ClientRef & { format: ExportFormat };

export async function fetchFilePlaintext(store: Store, caller: Caller, input: Export): Promise<Fetched & FileFacts> {
  const { writer, ...facts } = writerOf(input.client, input.format);
  return { ...facts, ...(await fetchPlaintext(store, caller, input, () => writer)) };
}

export interface SecretsFile extends FileFacts {
  plaintext: string;
  warning?: string;
}

/** For the dashboard, whose actions answer in one piece. */
export async function exportSecretsPlaintext(store: Store, caller: Caller, input: Export): Promise<SecretsFile> {
  const { fileName, contentType, warning, plaintext } = await fetchFilePlaintext(store, caller, input);
  return {
    fileName,
    contentType,
    warning,
    plaintext: typeof plaintext === 'string' ? plaintext : await text(plaintext),
  };
}
