// What a call may cost before it is made, and what it did cost after.
import { OPENAI_CHAT, runsModel } from './ask-for-usage';
import type { BodyFacts, Field } from './body-facts';
import type { Meter } from './meter';
import type { Asked } from './tell-model';
import { UNSEEN_TOKENS, type Tokens } from './usage';

/** For an output with no limit, and for input that the body only refers to. */
const OPEN_ENDED = 32_000;
const MOST = 1e9;

/** The providers charge nothing for these. */
const FREE = /(\/count_tokens|\/responses\/input_tokens|:countTokens|\/moderations)\/?$/;
const EMBEDDING = /(\/embeddings|:(embedContent|batchEmbedContents))\/?$/;
const MEDIA = /\/(images|audio|videos)(\/|$)/i;

/** Only the field that a route obeys counts, in a spelling that it reads. */
const OUTPUT_LIMITS: [path: RegExp, Field[]][] = [
  [OPENAI_CHAT, ['max_completion_tokens', 'max_tokens']],
  [/\/messages\/?$/, ['max_tokens']],
  [/\/responses\/?$/, ['max_output_tokens']],
  [/(Content|\/interactions)\/?$/, ['generationConfig.maxOutputTokens']],
];
const COPIES: Field[] = ['n', 'best_of', 'generationConfig.candidateCount'];
const SNAKE_CASE = 'generation_config.max_output_tokens';

export const mayCost = ({ method, path }: Asked): boolean => !/^(GET|HEAD)$/.test(method) && !FREE.test(path);

function mostOutput(path: string, { fields }: BodyFacts): number {
  if (EMBEDDING.test(path)) return 0;
  const limits = (OUTPUT_LIMITS.find(([route]) => route.test(path))?.[1] ?? []).flatMap(
    (field) =>
      fields[field]?.map(({ value, spelling }) =>
        typeof value === 'number' && value > 0 && [field, SNAKE_CASE].includes(spelling) ? value : OPEN_ENDED,
      ) ?? [],
  );
  const copies = COPIES.flatMap((field) => fields[field]?.map(({ value }) => Number(value) || 1) ?? []);
  return (limits.length > 0 ? Math.max(...limits) : OPEN_ENDED) * Math.max(1, ...copies);
}

/** What is reserved for a call. The floor is for what a provider adds to a prompt. */
export function likelyMost({ path, facts }: Asked): number {
  const most = facts ? facts.estimatedTokens + (facts.refersToInput ? OPEN_ENDED : 0) + mostOutput(path, facts) : 0;
  return Math.ceil(Math.min(Math.max(most, UNSEEN_TOKENS), MOST));
}

export interface Outcome {
  /** The upstream has had the whole request, and has not answered with an error. */
  wasRun: boolean;
  /** It names a model, or its key has a budget. Any other call may be to an API that has no tokens. */
  isMetered: boolean;
  /** What was reserved for it, if Keyward cut it off before its end. */
  forfeits?: number;
}

/** What the answer reported, and an estimate for the rest. A call that was run is never free. */
export function costOf(asked: Asked, meter: Meter, { wasRun, isMetered, forfeits = 0 }: Outcome): Tokens {
  if (!wasRun || !mayCost(asked) || !(isMetered || runsModel(asked) || MEDIA.test(asked.path))) return meter.tokens();
  const { input, output } = meter.tokens(asked.facts?.estimatedTokens ?? 0);
  const unseen = meter.sawUse || EMBEDDING.test(asked.path) ? 1 - input : UNSEEN_TOKENS;
  return { input, output: Math.max(output, unseen, forfeits - input) };
}
