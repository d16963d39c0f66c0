// What a request must be like for its answer to tell the tokens.
import { KeywardError } from '@/lib/base/errors';
import type { Found } from './json-scanner';
import { BATCH, COMPRESSED, isBatch, NOT_JSON, type Asked } from './tell-model';

export const OPENAI_CHAT = /\/completions\/?$/i;
const GEMINI = /(:(streamGenerateContent|generateContent|embedContent|batchEmbedContents)|\/interactions)\/?$/i;
const OTHERS = /\/(embeddings|responses|responses\/compact|messages)\/?$/i;

/** Whether it is a call for text or embeddings, in the shape of a preset's. */
export function runsModel({ method, path }: Asked): boolean {
  return method === 'POST' && (OPENAI_CHAT.test(path) || GEMINI.test(path) || OTHERS.test(path));
}

const isOn = ({ value }: Found): boolean => value !== false && value !== null;

/** Why the tokens of this call would be spent unseen. It completes a sentence. */
export function whyUncountable(asked: Asked): string | undefined {
  const { method, facts, query } = asked;
  if (method === 'GET' || method === 'HEAD') return undefined;
  if (asked.compressed) return COMPRESSED;
  if (isBatch(asked)) return BATCH;
  if (!runsModel(asked)) return undefined;
  if (facts?.opensAt === undefined) return NOT_JSON;
  const later = (['background', 'deferred'] as const).find((field) => facts.fields[field]?.some(isOn));
  if (later) return `the request runs in the background. Leave "${later}" out`;
  // Google's `fields` and its like cut the usage out of an answer.
  return GEMINI.test(asked.path) && !/^(alt=(sse|json))?$/.test(query)
    ? 'the query could change the answer. Give none but alt=sse'
    : undefined;
}

/** Text to put in the place of these bytes of the body. */
export interface Splice {
  start: number;
  end: number;
  text: string;
  /** The caller did not ask for the usage. */
  unasked: boolean;
}

/** OpenAI's chat streams report their usage only on request. */
export function askForUsage({ path, facts }: Asked): Splice | undefined {
  if (facts?.opensAt === undefined || !OPENAI_CHAT.test(path)) return undefined;
  const { stream = [], stream_options: options = [] } = facts.fields;
  if (!stream.some(isOn)) return undefined;
  const [given] = options;
  if (stream.length > 1 || options.length > 1 || (given && given.spelling !== 'stream_options'))
    throw new KeywardError('invalid_input', 'Give "stream" and "stream_options" once each, spelled so.');
  const fields = typeof given?.value === 'object' && !Array.isArray(given.value) ? { ...given.value } : {};
  const others = Object.entries(fields).filter(([name]) => /^[a-z_]+$/.test(name) && !/usage$/.test(name));
  const text = JSON.stringify({ ...Object.fromEntries(others), include_usage: true });
  const unasked = !('include_usage' in fields && fields.include_usage === true);
  if (given) return { start: given.start, end: given.end, text, unasked };
  return { start: facts.opensAt, end: facts.opensAt, text: `"stream_options":${text},`, unasked };
}
