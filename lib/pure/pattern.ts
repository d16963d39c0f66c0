/** Knuth-Morris-Pratt, because `indexOf` promises no linear time. Returns the offset after the match, or -1. */
function findAfter(text: string, part: string, from: number): number {
  const fallback = [0];
  const advance = (matched: number, sign: string | undefined): number => {
    while (matched > 0 && part[matched] !== sign) matched = fallback[matched - 1] ?? 0;
    return part[matched] === sign ? matched + 1 : 0;
  };
  for (let at = 1; at < part.length; at++) fallback.push(advance(fallback[at - 1] ?? 0, part[at]));
  let at = from;
  let matched = 0;
  while (matched < part.length && at < text.length) matched = advance(matched, text[at++]);
  return matched === part.length ? at : -1;
}

/** `*` stands for any run of characters, and every other character for itself. */
export function matchesPattern(pattern: string, text: string): boolean {
  const [head = '', ...middle] = pattern.split('*');
  const tail = middle.pop();
  if (tail === undefined) return pattern === text;
  if (!text.startsWith(head) || !text.endsWith(tail)) return false;
  let at = head.length;
  for (const part of middle) if ((at = findAfter(text, part, at)) < 0) return false;
  return at <= text.length - tail.length;
}
