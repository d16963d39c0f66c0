const OFFERED = 6;

/** The names that fit the `${…` before the caret, and the range that one of them would replace. */
export function completeName(
  text: string,
  caret: number,
  names: string[],
): { from: number; to: number; offers: string[]; closing: string } | undefined {
  const typed = /(?<!\$)\$\{([\w.-]*)$/.exec(text.slice(Math.max(0, caret - 132), caret))?.[1];
  if (typed === undefined) return undefined;
  const [, rest = '', closed] = /^([\w.-]*)(\}|\|url)?/.exec(text.slice(caret, caret + 132)) ?? [];
  const placeIn = (name: string): number => name.toLowerCase().indexOf(typed.toLowerCase());
  const offers = names
    .filter((name) => placeIn(name) >= 0 && !(closed && name === typed + rest))
    .sort((left, right) => Math.sign(placeIn(left)) - Math.sign(placeIn(right)))
    .slice(0, OFFERED);
  if (offers.length === 0) return undefined;
  return { from: caret - typed.length, to: caret + (closed ? rest.length : 0), offers, closing: closed ? '' : '}' };
}
