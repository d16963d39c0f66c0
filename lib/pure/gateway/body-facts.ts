import { JsonScanner, type Found, type JsonPath } from './json-scanner';
import { estimateTokens } from './usage';

/** What the gateway needs to know of a request's body. None of it is the prompt. */
export interface BodyFacts {
  /** The offset after the opening brace, if the body is one whole JSON object. */
  opensAt?: number;
  /** The top-level fields of interest, by their usual name, however they were spelled and however often. */
  fields: Partial<Record<Field, (Found & { spelling: string })[]>>;
  /** The models that a tool or a part of the request names. */
  innerModels: Set<unknown>;
  /** It has a list of requests. */
  listsRequests: boolean;
  /** It has a list of models to fall back on. */
  listsModels: boolean;
  estimatedTokens: number;
}

type Field = (typeof FIELDS)[keyof typeof FIELDS];

const FIELDS = {
  model: 'model',
  stream: 'stream',
  streamoptions: 'stream_options',
  background: 'background',
} as const;
const HOLDS_A_MODEL = new Set(['tools', 'moderation', 'requests', 'generatecontentrequest']);
/** Images and files come as base64, which says nothing about their tokens. */
const BLOBS = new Set<unknown>(['data', 'url', 'image_url', 'file_data', 'b64_json']);
const BLOB_BYTES = 4000;

/** A name as the laxest parser would take it: in any letter case, up to a NUL, and without its punctuation. */
export function foldName(name: string): string {
  if (/^[a-z]*$/.test(name)) return name;
  return (name.split('\0', 1)[0] as string)
    .normalize('NFKD')
    .toUpperCase()
    .toLowerCase()
    .replace(/[^a-z\d]/g, '');
}

export function createBodyReader(): { feed(piece: string): void; facts(): BodyFacts } {
  const facts: BodyFacts = {
    fields: {},
    innerModels: new Set(),
    listsRequests: false,
    listsModels: false,
    estimatedTokens: 0,
  };
  let top = '';
  let [bytes, leading] = [0, 0];
  let first: string | undefined;

  function wants(path: JsonPath): boolean {
    const name = path[path.length - 1];
    if (typeof name === 'number') bytes++;
    if (path.length === 1) top = typeof name === 'string' ? foldName(name) : '';
    else if (path.length === 2 && (top === 'models' || top === 'fallbacks')) facts.listsModels = true;
    if (typeof name !== 'string' || path.length > 3) return false;
    if (path.length > 1) return HOLDS_A_MODEL.has(top) && foldName(name) === 'model';
    facts.listsRequests ||= top === 'requests';
    return Object.hasOwn(FIELDS, top);
  }

  const scanner = new JsonScanner({
    wants,
    found(path, { value, start, end }) {
      // A few are enough to tell that they differ.
      if (path.length > 1) {
        if (facts.innerModels.size < 3) facts.innerModels.add(value);
        return;
      }
      const given = (facts.fields[FIELDS[top as keyof typeof FIELDS]] ??= []);
      if (given.length < 2) given.push({ value, start, end, spelling: path[0] as string });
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
      if (scanner.isWhole && first === '{') facts.opensAt = leading + 1;
      facts.estimatedTokens = estimateTokens(bytes);
      return facts;
    },
  };
}
