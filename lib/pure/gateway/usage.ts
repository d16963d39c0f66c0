export interface Tokens {
  input: number;
  output: number;
}

/** No call uses this many. It keeps sums exact whatever an upstream claims. */
const MOST = 1e9;

/** OpenAI's chat, then its responses and Anthropic, then Gemini. Only Anthropic counts cached input apart. */
const INPUT = [
  ['prompt_tokens'],
  ['input_tokens', 'cache_creation_input_tokens', 'cache_read_input_tokens'],
  ['promptTokenCount', 'toolUsePromptTokenCount'],
];
const OUTPUT = [['completion_tokens'], ['output_tokens'], ['candidatesTokenCount', 'thoughtsTokenCount']];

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
  return { input: withSteps(report, INPUT), output: withSteps(report, OUTPUT) };
}
