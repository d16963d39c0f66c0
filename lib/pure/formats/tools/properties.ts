import { REFERENCE, verbatimDoubts } from '@/lib/pure/formats/doubts';
import type { Entries } from '@/lib/pure/formats/entries';
import { unreadableLine } from '@/lib/pure/formats/explain';
import { endOfLine } from '@/lib/pure/formats/lines';
import { badLine, limitEscaped } from '@/lib/pure/formats/refusals';
import { wholeFile, type SecretSet } from '@/lib/pure/formats/sets';
import { A_PIECE, continuesValue } from '@/lib/pure/formats/wrapped';

const CONTROLS: Record<string, string> = { t: '\t', n: '\n', r: '\r', f: '\f' };
/** `Properties.store` writes the date. */
const JAVA_DATE = /^#[A-Z][a-z]{2} [A-Z][a-z]{2} \d\d \d\d:\d\d:\d\d \S{1,10} \d{4}$/m;
/** A dotted name with one of Java's escapes, or with a value that goes on in an indented line. */
const JAVA_LINE =
  /^[\w-]+\.[\w.-]+[ \t]*[=:][^\n\u2028\u2029"'`\\]*\\(?:(?:[:=#!]|u[\da-fA-F]{4})[^\n\u2028\u2029"'`]*(?<!\\)$|\n[ \t])/m;

/**
 * `first` is the first line that is no # comment. Without any of these signs the file is read as `.env`, and with a quoted
 * value they may be that value's text.
 */
export function isProperties(text: string, first: string): boolean {
  const hasSign = first.startsWith('!') || JAVA_LINE.test(text) || (first.includes('=') && JAVA_DATE.test(text));
  return hasSign && !/^(export |[\w.-]+[ \t]*[=:][ \t]*["'`|>])/m.test(text);
}

function unescape(text: string, line: number): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|([^]))/g, (_whole, code: string | undefined, sign: string) => {
    if (sign === 'u') throw badLine(line, '\\u needs four hex digits. For a backslash, write two');
    return code ? String.fromCharCode(parseInt(code, 16)) : (CONTROLS[sign] ?? sign);
  });
}

function goesOn(line: string): boolean {
  let backslashes = 0;
  while (line[line.length - 1 - backslashes] === '\\') backslashes++;
  return backslashes % 2 === 1;
}

/** As `java.util.Properties.load` reads it, but a line with only a name is refused. Lines end in LF. */
function readProperties(entries: Entries, text: string): void {
  let at = 0;
  let number = 0;
  let previous = '';
  function nextLine(): string {
    const start = at;
    [at, number] = [endOfLine(text, at) + 1, number + 1];
    return text.slice(start, at - 1).replace(/^[ \t\f]+/, '');
  }

  while (at < text.length) {
    let whole = '';
    let last = nextLine();
    const line = number;
    if (/^([#!]|$)/.test(last)) continue;
    if (continuesValue(previous, last)) throw badLine(line, `${A_PIECE}. End each of its lines with \\`);
    for (; goesOn(last); last = nextLine()) whole += last.slice(0, -1);
    whole += last;
    const [head = '', name = ''] = /^((?:[^\\=: \t\f]|\\[^]){0,200})[ \t\f]*[=:]?[ \t\f]*/.exec(whole) ?? [];
    if (head === name) throw unreadableLine(line, whole, 'it is not name=value');
    const written = limitEscaped(whole.slice(head.length), line);
    const doubts = verbatimDoubts(written.replaceAll('\\ ', '_'));
    if (written.includes('${')) doubts.push(REFERENCE);
    if (/\\[^\\tnrfu:=#! ]|^[A-Za-z]:\\[^\\]/.test(written.replaceAll('\\\\', '/')))
      doubts.push('A backslash was taken for an escape, as Java takes it. To keep one, write two.');
    previous = unescape(written, line);
    entries.add(unescape(name, line), previous, line, doubts);
  }
}

export const properties = (text: string): SecretSet[] => wholeFile((entries) => readProperties(entries, text));
