/** The ratio of a figure to its baseline must be at least, or at most, this. Or the figure itself must be at most this. */
export type Target = { least: number } | { most: number } | { figure: number } | undefined;

const shown = (number: number): string => number.toLocaleString('en-US', { maximumSignificantDigits: 3 });

const verdict = (goal: string, met: boolean): string => `${goal}, ${met ? 'met' : '**missed**'}`;

export function heading(title: string): void {
  console.log(`\n${title}\n\n| Work | Keyward | Baseline | Ratio | Target |\n| --- | --- | --- | --- | --- |`);
}

export function report(work: string, unit: string, figure: number, baseline: number, target?: Target): void {
  const ratio = figure / baseline;
  let goal = '';
  if (target && 'least' in target) goal = verdict(`≥ ${target.least}`, ratio >= target.least);
  if (target && 'most' in target) goal = verdict(`≤ ${target.most}`, ratio <= target.most);
  if (target && 'figure' in target) goal = verdict(`≤ ${target.figure} ${unit}`, figure <= target.figure);
  console.log(`| ${work} | ${shown(figure)} ${unit} | ${shown(baseline)} ${unit} | ${shown(ratio)} | ${goal} |`);
}

/** For a figure that has no baseline. */
export function reportAlone(work: string, unit: string, figure: number, most: number): void {
  console.log(`| ${work} | ${shown(figure)} ${unit} | | | ${verdict(`≤ ${shown(most)} ${unit}`, figure <= most)} |`);
}

let emptyHandlerMemory = NaN;
export const compareMemoryWith = (megabytes: number): void => void (emptyHandlerMemory = megabytes);

/** In MB, against the empty handler's. */
export function reportMemory(work: string, figure: number, most = 400): void {
  const figures = `${shown(figure)} MB | ${shown(emptyHandlerMemory)} MB | ${shown(figure / emptyHandlerMemory)}`;
  console.log(`| ${work}, against an empty handler | ${figures} | ${verdict(`≤ ${most} MB`, figure <= most)} |`);
}

function median(numbers: number[]): number {
  return numbers.toSorted((left, right) => left - right)[Math.floor(numbers.length / 2)] ?? NaN;
}

/** In seconds. */
export async function timed(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/** Each takes its turn in every round, so that a slow moment of the machine does not fall on one alone. */
export async function medians<Name extends string>(
  rounds: number,
  works: Record<Name, () => Promise<number>>,
): Promise<Record<Name, number>> {
  const runs = Object.entries<() => Promise<number>>(works).map(([name, work]) => ({
    name,
    work,
    figures: [] as number[],
  }));
  // One round more, the first, warms up.
  for (let round = 0; round <= rounds; round++) for (const { work, figures } of runs) figures.push(await work());
  return Object.fromEntries(runs.map(({ name, figures }) => [name, median(figures.slice(1))])) as Record<Name, number>;
}
