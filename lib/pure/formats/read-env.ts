import { LIMITS } from '@/lib/pure/schemas/limits';
import { bareCutDoubts, cutDoubts, expansionDoubts, KEPT_BACKSLASH } from './doubts';
import type { Entries } from './entries';
import { unreadableLine } from './explain';
import { endOfLine, lineFinder, matchAt, restOfLine } from './lines';
import { badLine, limitEscaped } from './refusals';
import { continuesValue, isOpenPem, WRAPPED } from './wrapped';

const SKIPPED = /\s+|#[^\n]*/y;
/** A name may have a colon only so that it is refused by name. */
const NAME = /(?:export[ \t]+)?([^\s=]*[^\s=:])[^\S\n]*(?:=|:(?=[ \t]))([^\S\n]*)/y;
/** Nothing follows on this line but spaces or a comment. */
export const LINE_END = /[^\S\n]*(?:[#\n]|$)/y;
const SPACED_END = /[^\S\n]*(?:\n|$)|[^\S\n]+#/y;
const SHELL_PIECE = /'([^']*)'|\\(')|"(')"|\$'\\r'/y;
const QUOTES = ['"', "'", '`'];

export interface Value {
  value: string;
  end: number;
  doubts: string[];
  isBare?: boolean;
}

/** Another way than NAME=value to set a variable. It gives no name for a line that sets none, and no value for one that is left out. */
export interface Statement {
  starts: RegExp;
  read: (text: string, at: number, line: number) => Partial<Value> & { name?: string; end: number };
}

function readBare(text: string, at: number, afterSpace: boolean, name: string, line: number): Value {
  const end = endOfLine(text, at);
  const rest = (afterSpace ? ' ' : '') + text.slice(at, end);
  const comment = rest.search(/\s#/);
  const value = limitEscaped((comment < 0 ? rest : rest.slice(0, comment)).trim(), line);
  const doubts = expansionDoubts(value);
  if (value.includes('#')) doubts.push('The # was kept as part of the value. For a comment, put a space before it.');
  if (/^[“”‘’]/.test(value))
    doubts.push('The curly quotes were kept as part of the value. To quote it, use straight ones.');
  if (value.includes('\\')) doubts.push(KEPT_BACKSLASH);
  if (isOpenPem(value)) doubts.push('The value starts a PEM that never ends. Put all of its lines in quotes.');
  if (comment >= 0 && name.includes('.'))
    doubts.push('The value was cut at its #, which Java would keep. For a Java file, choose the format properties.');
  else if (comment >= 0) doubts.push(...bareCutDoubts(value, rest.slice(comment)));
  return { value, end, doubts, isBare: true };
}

/** The quote that closes the one at `at`. One after a backslash closes only if no later quote can, as in dotenv. */
function closingQuote(text: string, at: number): number {
  const quote = text.charAt(at);
  let fallback = -1;
  for (let next = text.indexOf(quote, at + 1); next >= 0; next = text.indexOf(quote, next + 1)) {
    const endsLine = matchAt(LINE_END, text, next + 1) !== null;
    if (text[next - 1] !== '\\') return endsLine || fallback < 0 ? next : fallback;
    if (endsLine) fallback = next;
  }
  return fallback;
}

/** Vercel and Infisical do not escape the quotes within a value. dotenv then takes the one that ends the line. */
function outerQuote(text: string, at: number): number {
  const quote = text.charAt(at);
  const lineEnd = endOfLine(text, at);
  for (let next = text.indexOf(quote, at + 1); next >= 0 && next < lineEnd; next = text.indexOf(quote, next + 1)) {
    if (matchAt(SPACED_END, text, next + 1)) return next;
    if (matchAt(/;?[ \t]+(export[ \t]+)?\w+=["']/y, text, next + 1)) break;
  }
  return -1;
}

/** A shell word such as `'it'\''s'`, which is how shells and Keyward's shell export write an apostrophe. */
function readShellWord(text: string, start: number): Value | undefined {
  let value = '';
  let at = start;
  let afterQuoted = false;
  while (!matchAt(LINE_END, text, at) || text[at] === '#') {
    const piece = matchAt(SHELL_PIECE, text, at);
    // Two quoted pieces in a row are more often SQL's way to write an apostrophe, which a shell would drop.
    if (!piece || (piece[1] !== undefined && afterQuoted)) return undefined;
    afterQuoted = piece[1] !== undefined;
    value += piece[1] ?? piece[2] ?? piece[3] ?? '\r';
    at += piece[0].length;
    // It is refused anyway, and each further piece would take memory.
    if (value.length > LIMITS.valueBytes) break;
  }
  return { value, end: at, doubts: value.includes('\\\\') ? [KEPT_BACKSLASH] : [] };
}

function quotedDoubts(inside: string, quote: string): string[] {
  if (quote === '`') return ['Its backticks were taken for quotes, as only dotenv takes them. A shell would run it.'];
  if (quote === "'") return /\\[\\']/.test(inside) ? [KEPT_BACKSLASH] : [];
  const doubts = expansionDoubts(inside);
  if (/\\(?![nr])/.test(inside)) doubts.push(KEPT_BACKSLASH);
  // In a PEM they can mean nothing else.
  if (/\\[nr]/.test(inside) && !inside.startsWith('-----BEGIN '))
    doubts.push('Its \\n and \\r became line ends, as in dotenv. To keep them as written, use single quotes.');
  return doubts;
}

function readQuoted(text: string, at: number, line: number): Value {
  const quote = text.charAt(at);
  const word = quote === "'" ? readShellWord(text, at) : undefined;
  if (word) return { ...word, doubts: [...word.doubts, ...cutAfter(text, word)] };
  const first = closingQuote(text, at);
  if (first < 0) throw badLine(line, 'the quote that opens the value is never closed');
  const close = matchAt(LINE_END, text, first + 1) ? first : outerQuote(text, at);
  if (close < 0) {
    throw badLine(
      line,
      text.slice(at, first).includes('\n')
        ? 'the quote that opens the value is not closed at the end of a line'
        : 'text follows the closing quote. Put the whole value in another kind of quote',
    );
  }
  const inside = limitEscaped(text.slice(at + 1, close), line);
  const value = quote === '"' ? inside.replaceAll('\\n', '\n').replaceAll('\\r', '\r') : inside;
  const doubts = [...quotedDoubts(inside, quote), ...cutAfter(text, { value, end: close + 1 })];
  if (close !== first) doubts.push('The quotes within the value were kept, as in dotenv. A shell would drop them.');
  return { value, end: close + 1, doubts };
}

/** With its opening quote counted as still open if the # comes straight after the closing one, as in "{"#a":1}". */
function cutAfter(text: string, { value, end }: Pick<Value, 'value' | 'end'>): string[] {
  const comment = restOfLine(text, end);
  return comment.includes('#')
    ? cutDoubts(comment.startsWith('#') ? text.charAt(end - 1) + value : value, comment)
    : [];
}

function readAssignment(text: string, at: number, line: number): ReturnType<Statement['read']> {
  const [head, name, space] = matchAt(NAME, text, at) ?? [];
  if (!head || !name)
    throw unreadableLine(line, restOfLine(text, at), 'it is not NAME=value. A value that spans lines needs quotes');
  const start = at + head.length;
  const read = QUOTES.includes(text.charAt(start))
    ? readQuoted(text, start, line)
    : readBare(text, start, Boolean(space), name, line);
  return { name, ...read };
}

/**
 * Gives the values that dotenv gives, but keeps a `#` inside a bare value and refuses a line that dotenv would skip.
 * Lines end in LF. `statements` are by the name of what writes them.
 */
export function readEnv(
  entries: Pick<Entries, 'add' | 'warn' | 'tool'>,
  text: string,
  statements: [string, Statement][],
): void {
  const lineAt = lineFinder(text);
  for (let at = 0, previous = ''; at < text.length;) {
    const skipped = matchAt(SKIPPED, text, at);
    if (skipped) {
      at += skipped[0].length;
      continue;
    }
    const line = lineAt(at);
    const [tool, statement] = statements.find(([, { starts }]) => matchAt(starts, text, at)) ?? [];
    if (continuesValue(previous, restOfLine(text, at).trim()))
      throw badLine(line, `${WRAPPED}. If it is a name with an empty value, write NAME=""`);
    const { name, value, end, doubts = [], isBare } = (statement?.read ?? readAssignment)(text, at, line);
    if (name !== undefined) {
      entries.tool ??= tool;
      if (value !== undefined) entries.add(name, value, line, doubts);
      else for (const doubt of doubts) entries.warn(name, line, doubt);
    }
    [at, previous] = [end, isBare ? (value ?? '') : ''];
  }
}
