import { LIMITS } from '@/lib/schemas/limits';
import { badLine, Entries, lineFinder } from './entries';

const SKIPPED = /\s+|#[^\n]*/y;
const NAME = /(?:export[ \t]+)?([^\s=:]+)[^\S\n]*(?:=|:(?=[ \t]))([^\S\n]*)/y;
/** Nothing follows on this line but spaces or a comment. */
const LINE_END = /[^\S\n]*(?:[#\n]|$)/y;
const SHELL_PIECE = /'([^']*)'|\\(')|"(')"|\$'\\r'/y;
const QUOTES = ['"', "'", '`'];

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

interface Value {
  value: string;
  end: number;
  warning?: string;
}

function readBare(text: string, at: number, afterSpace: boolean): Value {
  const lineEnd = text.indexOf('\n', at);
  const end = lineEnd < 0 ? text.length : lineEnd;
  const rest = (afterSpace ? ' ' : '') + text.slice(at, end);
  const comment = rest.search(/\s#/);
  const value = (comment < 0 ? rest : rest.slice(0, comment)).trim();
  if (value.includes('#'))
    return { value, end, warning: 'The # was kept as part of the value. For a comment, put a space before it.' };
  if (/^[“”‘’]/.test(value))
    return { value, end, warning: 'The curly quotes were kept as part of the value. To quote it, use straight ones.' };
  return { value, end };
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

/** A shell word such as `'it'\''s'`, which is how shells and Keyward's shell export write an apostrophe. */
function readShellWord(text: string, start: number): Value | undefined {
  let [value, at, afterQuoted] = ['', start, false];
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
  return { value, end: at };
}

function readQuoted(text: string, at: number, line: number): Value {
  const quote = text.charAt(at);
  const word = quote === "'" ? readShellWord(text, at) : undefined;
  if (word) return word;
  const close = closingQuote(text, at);
  if (close < 0) throw badLine(line, 'the quote that opens the value is never closed');
  if (!matchAt(LINE_END, text, close + 1)) {
    const spansLines = text.slice(at, close).includes('\n');
    throw badLine(
      line,
      spansLines
        ? 'the quote that opens the value is not closed at the end of a line'
        : 'text follows the closing quote. Put the whole value in another kind of quote',
    );
  }
  const inside = text.slice(at + 1, close);
  const warning = inside.includes(`\\${quote}`)
    ? 'A backslash before a quote was kept as part of the value.'
    : undefined;
  const value = quote === '"' ? inside.replaceAll('\\n', '\n').replaceAll('\\r', '\r') : inside;
  return { value, end: close + 1, warning };
}

/** Gives the values that dotenv gives, but keeps a `#` inside a bare value and refuses a line that dotenv would skip. */
export function readEnv(source: string): Entries {
  const text = source.replace(/\r+\n?/g, '\n');
  const entries = new Entries();
  const lineAt = lineFinder(text);
  for (let at = 0; at < text.length;) {
    const skipped = matchAt(SKIPPED, text, at);
    if (skipped) {
      at += skipped[0].length;
      continue;
    }
    const line = lineAt(at);
    const [head, name, space] = matchAt(NAME, text, at) ?? [];
    if (!head || !name) throw badLine(line, 'it is not NAME=value. A value that spans lines needs quotes');
    at += head.length;
    const { value, end, warning } = QUOTES.includes(text.charAt(at))
      ? readQuoted(text, at, line)
      : readBare(text, at, Boolean(space));
    entries.add(name, value, line);
    if (warning) entries.warn(name, line, warning);
    at = end;
  }
  return entries;
}
