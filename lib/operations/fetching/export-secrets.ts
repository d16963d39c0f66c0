import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { sharing } from '@/lib/base/sharing';
import { NO_OVERLAY, overlayPlaintext } from '@/lib/operations/personal/overlay';
import { appliesTo } from '@/lib/operations/personal/personal-row';
import { recordingFailure } from '@/lib/operations/secrets/release';
import { loadsCode, refuseCode } from '@/lib/pure/code-variables';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import { writerOf, type FileFacts } from '@/lib/pure/formats/write-file';
import type { Writer } from '@/lib/pure/formats/write-lines';
import type { ClientRef, ExportFormat } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { ClientState } from '@/lib/store/rights/find-client';
import { opensProtected, withProtectedValues } from '@/lib/store/rights/protected-reads';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { oncePerStore, type Store } from '@/lib/store/store';
import { preparePlaintext, type Plaintext, type Prepared } from './prepare-fetch';
import { recordFetch } from './record-fetch';

/** Different fetches that are in memory at once. Further ones wait. */
const AT_ONCE = 64;

const sharedPreparation = oncePerStore(() => sharing<Prepared>(AT_ONCE));

/** The time is there because a restore can give a revision's number to other values. */
export function tagOf(
  { id, revision, updatedAt }: Pick<ClientState, 'id' | 'revision' | 'updatedAt'>,
  format: string,
): string {
  return sha256Hex(`${id}/${revision}/${Number(updatedAt)}/${format}`).slice(0, 32);
}

/** The start stays that of the client's own export, which is what an instance reports. */
export const withMark = (tag: string, mark: string): string => (mark ? `${tag}.${mark}` : tag);

export interface Fetched {
  tag: string;
  /** The names for which it has the caller's personal value. */
  personal: string[];
  revision: number;
  /** A person has fetched protected values, of which their machine is to keep no copy. */
  fleeting: boolean;
  warning?: string;
  plaintext: Plaintext;
}

export interface Shape {
  /** It must write the same for every caller who asks for that format. */
  writerFor: (client: ClientState) => Writer;
  /** Tells apart writers of one format. */
  variant?: string;
  /** Throws if the caller does not want the client as it then is. */
  check?: (client: ClientState) => void;
}

/**
 * Releases all of a client's secrets as of one moment. If a value does not decrypt or the writer refuses, none is
 * released. Only putting it on record holds up other writes.
 */
export async function fetchPlaintext(
  store: Store,
  caller: Caller,
  { client: name, format, personal }: ClientRef & { format: string; personal?: boolean },
  { writerFor, variant, check }: Shape,
): Promise<Fetched> {
  const event = { action: 'secret.export', ...about.client(name) } as const;
  const allowed = await allowOnClient(store, caller, event.action, event);
  requireRecentSignIn(caller);
  const failed = recordingFailure(store, caller, event);
  const owner = appliesTo(caller, allowed, personal);
  const { plaintexts, mark } = owner ? await overlayPlaintext(store, owner).catch(failed) : NO_OVERLAY;
  const fleeting = opensProtected(caller) && (await withProtectedValues(store, caller)).has(allowed.id);
  return sharedPreparation(store)(
    // A mark comes from the ids of one user's rows, so no other caller has it.
    `${allowed.id}/${allowed.revision}/${format}/${mark}/${variant}`,
    () => preparePlaintext(store, allowed, writerFor, plaintexts),
    async ({ listing, opened, warning, plaintext }) => {
      check?.(listing.client);
      // Only the first caller need move them to the current data key.
      await recordFetch(store, { ...listing, caller, format, opened: opened.splice(0) });
      const tag = withMark(tagOf(listing.client, format), mark);
      return {
        tag,
        revision: listing.client.revision,
        personal: [...plaintexts.keys()],
        fleeting,
        warning,
        plaintext: plaintext(),
      };
    },
  ).catch(failed);
}

export type Export = ClientRef & { format: ExportFormat; toRun?: boolean; allow?: string; personal?: boolean };

/** For a caller who starts a program with the file, and cannot look into it as `run` does. */
function refusingCode(writer: Writer, allowed: string[]): Writer {
  const risky: string[] = [];
  return {
    look(pair) {
      if (!allowed.includes(pair[0]) && loadsCode(...pair)) risky.push(pair[0]);
      writer.look(pair);
    },
    layOut() {
      refuseCode(risky, (list) => `set KEYWARD_ALLOW=${list} for entry.sh`);
      return writer.layOut();
    },
  };
}

export async function fetchFilePlaintext(store: Store, caller: Caller, input: Export): Promise<Fetched & FileFacts> {
  const { writer, ...facts } = writerOf(input.client, input.format);
  const { toRun, allow = '' } = input;
  const shape = toRun
    ? { writerFor: () => refusingCode(writer, allow.split(',')), variant: `to run ${allow}` }
    : { writerFor: () => writer };
  return { ...facts, ...(await fetchPlaintext(store, caller, input, shape)) };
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
    plaintext: typeof plaintext === 'string' ? plaintext : await text(Readable.from(plaintext)),
  };
}
