import { LIMITS } from '@/lib/pure/schemas/limits';

/** `NAME=value` and `NAME: value`, with or without quotes, where the value is short. */
const ASSIGNMENT = new RegExp(
  String.raw`(?<![\w.-])(\w[\w.-]{0,127})(?=["']?[ \t]{0,20}[=:][ \t]{0,20}(?:"([^"\n]{1,${LIMITS.shortestAlone - 1}})"|'([^'\n]{1,${LIMITS.shortestAlone - 1}})'|([^\s"']{1,${LIMITS.shortestAlone}})))`,
  'g',
);

/** What may follow a value that has no quotes. */
const ENDS = /[,;&)}\]]/g;

/**
 * A short value would be found everywhere by chance, so it counts only beside one of these names, or as all of the text.
 * Yields each name with the value that the text gives it.
 */
export function* shortValuesIn(
  text: string,
  names: Set<string>,
): Generator<{ name: string; value: string; line: number }> {
  const whole = text.trim();
  if (whole.length < LIMITS.shortestAlone) for (const name of names) yield { name, value: whole, line: 1 };
  const lineEnds = text.matchAll(/\r\n?|\n/g);
  let [line, lineEnd] = [0, -1];
  for (const { 1: name = '', 2: double, 3: single, 4: bare = '', index } of text.matchAll(ASSIGNMENT)) {
    if (!names.has(name)) continue;
    for (; lineEnd < index; line++) lineEnd = lineEnds.next().value?.index ?? Infinity;
    const values = [double ?? single ?? bare, ...[...bare.matchAll(ENDS)].map((end) => bare.slice(0, end.index))];
    for (const value of values) if (value && value.length < LIMITS.shortestAlone) yield { name, value, line };
  }
}
