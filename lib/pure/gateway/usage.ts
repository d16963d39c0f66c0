export interface Tokens {
  input: number;
  output: number;
}

/** No call uses this many. It keeps sums exact whatever an upstream claims. */
const MOST = 1e9;

/** OpenAI's chat, then its responses and Anthropic, then Gemini and its Interactions. Only Anthropic counts cached input apart. */
const INPUT = [
  ['prompt_tokens'],
  ['input_tokens', 'cache_creation_input_tokens', 'cache_read_input_tokens'],
  ['promptTokenCount', 'toolUsePromptTokenCount'],
  ['total_input_tokens', 'total_tool_use_tokens'],
];
const OUTPUT = [
  ['completion_tokens'],
  ['output_tokens'],
  ['candidatesTokenCount', 'thoughtsTokenCount'],
  ['total_output_tokens', 'total_thought_tokens'],
];
const TOTAL = [['total_tokens'], ['totalTokenCount']];

/** What an image or a file counts as. Its size says nothing about its tokens. */
export const BLOB_BYTES = 4000;
/** What a call counts as where nothing shows how much it gave. */
export const UNSEEN_TOKENS = 1000;

export const estimateTokens = (bytes: number): number => Math.ceil(bytes / 4);

function countOf(report: unknown, dialects: string[][]): number | undefined {
  const fields = (report ?? {}) as Record<string, unknown>;
  for (const names of dialects) {
    let sum: number | undefined;
    for (const name of names) {
      const count = fields[name];
      if (typeof count === 'number' && count >= 0) sum = (sum ?? 0) + Math.min(Math.ceil(count), MOST);
    }
    if (sum !== undefined) return sum;
  }
  return undefined;
}

/** Anthropic lists the steps of a call apart, and leaves some of them out of its totals. */
function withSteps(report: unknown, dialects: string[][]): number | undefined {
  const total = countOf(report, dialects);
  const steps = (report as { iterations?: unknown } | null | undefined)?.iterations;
  if (total === undefined || !Array.isArray(steps)) return total;
  return Math.max(
    total,
    steps.reduce((sum: number, step) => sum + (countOf(step, dialects) ?? 0), 0),
  );
}

/** From the `usage` or `usageMetadata` of an answer. A count that it does not give is missing. */
export function readUsage(report: unknown): Partial<Tokens> {
  const input = withSteps(report, INPUT);
  const output = withSteps(report, OUTPUT);
  const total = countOf(report, TOTAL);
  if (input === undefined && output === undefined) return { input: total };
  // xAI and others leave reasoning out of the completion. It shows in the total, or by being more than the completion.
  const details = (report as { completion_tokens_details?: unknown }).completion_tokens_details;
  const reasoning = countOf(details, [['reasoning_tokens']]) ?? 0;
  const rest = input === undefined ? 0 : (total ?? 0) - input;
  const most = Math.max(rest, (output ?? 0) + (reasoning > (output ?? 0) ? reasoning : 0));
  return { input, output: most > 0 ? most : output };
}
