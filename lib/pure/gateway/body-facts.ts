import { foldName } from './fold-name';
import { InnerModels } from './inner-models';
import { JsonScanner, type Found, type JsonPath } from './json-scanner';
import { BLOB_BYTES, estimateTokens } from './usage';

/** What the gateway needs to know of a request's body. None of it is the prompt. */
export interface BodyFacts {
  /** The offset after the opening brace, if the body is one whole JSON object. */
  opensAt?: number;
  /** It was read as a multipart form. */
  isForm?: true;
  /** The fields of interest, by their usual name, however they were spelled and however often. */
  fields: Partial<Record<Field, (Found & { spelling: string })[]>>;
  /** The models that a tool, a fallback or a part of the request names. */
  innerModels: Set<unknown>;
  /** Why a model might run that it does not name. It completes a sentence. */
  doubt?: string;
  /** It has a list of requests. */
  listsRequests?: boolean;
  /** Some of its input lies at the provider or at an address, so the body does not show how much there is. */
  refersToInput?: boolean;
  estimatedTokens: number;
}

export interface BodyReader {
  /** Takes latin1. */
  feed(piece: string): void;
  facts(): BodyFacts;
}

const FIELDS = [
  'model',
  'stream',
  'stream_options',
  'background',
  'deferred',
  'max_tokens',
  'max_completion_tokens',
  'max_output_tokens',
  'n',
  'best_of',
  'generationConfig.maxOutputTokens',
  'generationConfig.candidateCount',
] as const;
export type Field = (typeof FIELDS)[number];

const BY_FOLDED_NAME = new Map(FIELDS.map((field) => [field.split('.').map(foldName).join('.'), field]));
const BLOBS = new Set<unknown>(['data', 'url', 'image_url', 'file_data', 'b64_json']);
const REFERS =
  /^(previous_(response|interaction)_id|conversation|cached_?content|file_?(id|uri|url)|vector_store_ids)$/i;

export function createBodyReader(): BodyReader {
  const inner = new InnerModels();
  const facts: BodyFacts = { fields: {}, innerModels: inner.named, estimatedTokens: 0 };
  let top = '';
  let bytes = 0;
  let leading = 0;
  let first: string | undefined;
  /** Of the value that is being kept. */
  let field: Field | undefined;

  function wants(path: JsonPath, sign: string): boolean {
    const name = path[path.length - 1];
    if (typeof name === 'number') bytes++;
    else if (name && sign !== 'n') facts.refersToInput ||= REFERS.test(name);
    if (path.length === 1) top = typeof name === 'string' ? foldName(name) : '';
    facts.listsRequests ||= top === 'requests';
    const isSetting = path.length === 2 && top === 'generationconfig' && typeof name === 'string';
    field =
      path.length === 1 || isSetting ? BY_FOLDED_NAME.get(isSetting ? `${top}.${foldName(name)}` : top) : undefined;
    return inner.wants(path, sign, top) || field !== undefined;
  }

  const scanner = new JsonScanner({
    wants,
    found(path, { value, start, end }) {
      if (!field) return inner.found(path, value);
      const given = (facts.fields[field] ??= []);
      if (given.length < 2) given.push({ value, start, end, spelling: path.join('.') });
    },
    text: (path, size) => void (bytes += BLOBS.has(path[path.length - 1]) ? Math.min(size, BLOB_BYTES) : size),
  });

  return {
    feed(piece) {
      if (first === undefined) {
        const at = piece.search(/[^ \t\r\n]/);
        [first, leading] = [piece[at], leading + (at < 0 ? piece.length : at)];
      }
      scanner.feed(piece);
    },
    facts() {
      inner.closeFrom(0);
      if (scanner.isWhole && first === '{') facts.opensAt = leading + 1;
      return Object.assign(facts, { doubt: inner.doubt, estimatedTokens: estimateTokens(bytes) });
    },
  };
}
