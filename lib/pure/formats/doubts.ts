// What is said of a value that common readers disagree about, where more than one format can hold it.

export const REFERENCE =
  'Its $NAME or ${NAME} was kept as written. Shells, Compose and some dotenv libraries would fill it in.';
const COMMAND = 'Its $(…) or `…` was kept as written. A shell would run it.';
export const KEPT_BACKSLASH = 'Its backslashes were kept. A shell and some other readers take one for an escape.';
const KEPT_QUOTES = 'The quotes were kept as part of the value, as the tool that reads this format keeps them.';
export const EDGE_SPACE = 'The value starts or ends with a space, which was kept.';
const CUT = 'The value was cut at a # inside brackets or quotes. If the rest belongs to it, put all of it in quotes.';
const COMMENT = 'The value was cut at a #, which starts a comment. If the rest belongs to it, put all of it in quotes.';

/** For text in which a shell would fill things in. */
export function expansionDoubts(text: string): string[] {
  const unescaped = text.replace(/\\[^]/g, ' ');
  return [...(/\$[{\w$@*#?!]/.test(unescaped) ? [REFERENCE] : []), ...(/\$\(|`/.test(unescaped) ? [COMMAND] : [])];
}

/** For a format in which quotes mean nothing. */
export function quoteDoubts(value: string): string[] {
  return /^(["']).*\1$/.test(value) ? [KEPT_QUOTES] : [];
}

/** For a value that is taken as it stands, up to the end of its line. */
export function verbatimDoubts(value: string): string[] {
  return [...quoteDoubts(value), ...(/^[ \t]|[ \t]$/.test(value) ? [EDGE_SPACE] : [])];
}

/** Something that the value opens is closed only in what was taken for a comment. */
export function cutDoubts(value: string, comment: string): string[] {
  const count = (sign: string): number => value.length - value.replaceAll(sign, '').length;
  const isCut = ['()', '[]', '{}', '""', "''", '``'].some(
    ([open = '', close = '']) =>
      comment.includes(close) && (open === close ? count(open) % 2 === 1 : count(open) > count(close)),
  );
  return isCut ? [CUT] : [];
}

/** For a value with no quotes, of which only its writer knows where it ends. */
export function bareCutDoubts(value: string, comment: string): string[] {
  return [cutDoubts(value, comment)[0] ?? COMMENT];
}
