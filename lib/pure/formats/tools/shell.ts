import { isUtf8 } from 'node:buffer';
import { expansionDoubts, verbatimDoubts } from '@/lib/pure/formats/doubts';
import { endOfLine, matchAt } from '@/lib/pure/formats/lines';
import { LINE_END, type Statement, type Value } from '@/lib/pure/formats/read-env';
import { badLine, limitEscaped } from '@/lib/pure/formats/refusals';

const CONTROLS: Record<string, string> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  E: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

/** The inside of bash's $'…', in which an octal or hex escape is one byte of UTF-8. */
function unescapeAnsi(inside: string, line: number): string {
  const asBytes = (text: string): string => Buffer.from(text).toString('latin1');
  const escapes = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|u([\da-fA-F]{1,4})|U(000[\da-fA-F]{5})|([^]))/g;
  const latin = asBytes(inside).replace(
    escapes,
    (whole, ...[octal, hex, short, long, sign = '']: (string | undefined)[]) => {
      if (octal ?? hex) return String.fromCharCode(octal ? parseInt(octal, 8) : parseInt(hex ?? '', 16));
      if (short ?? long) return asBytes(String.fromCodePoint(parseInt(short ?? long ?? '', 16)));
      return CONTROLS[sign] ?? (`\\'"?`.includes(sign) ? sign : whole);
    },
  );
  const bytes = Buffer.from(latin, 'latin1');
  if (!isUtf8(bytes)) throw badLine(line, 'its escapes do not make UTF-8 text');
  return bytes.toString();
}

/** A loop, because a pattern for this would overflow the stack on a long value. */
function endOfQuote(text: string, from: number, quote: string, hasEscapes: boolean, line: number): number {
  for (let at = from; at < text.length; at++) {
    if (text[at] === quote) return at;
    if (hasEscapes && text[at] === '\\') at++;
  }
  throw badLine(line, 'the quote that opens the value is never closed');
}

/** One word as bash reads it, except that nothing is filled in or run. */
function readWord(text: string, start: number, line: number): Value {
  // What stands outside single quotes and escapes, where a shell would fill things in.
  let value = '';
  let exposed = '';
  let at = start;
  for (let piece; (piece = matchAt(/(\$'|'|")|\\([^])|[^\s'"\\$;&|<>]+|\$/y, text, at));) {
    const [whole, opening, escaped] = piece;
    at += whole.length;
    if (opening) {
      const close = endOfQuote(text, at, opening.slice(-1), opening !== "'", line);
      const inside = limitEscaped(text.slice(at, close), line);
      at = close + 1;
      if (opening === '"') exposed += ` ${inside} `;
      if (opening === '"') value += inside.replace(/\\(?:(["\\$`])|\n)/g, '$1');
      else value += opening === "'" ? inside : unescapeAnsi(inside, line);
    } else if (escaped) value += escaped === '\n' ? '' : escaped;
    else [value, exposed] = [value + whole, exposed + whole];
    limitEscaped(text.slice(start, at), line);
  }
  if (text[at] === ';') at++;
  if (!matchAt(LINE_END, text, at)) throw badLine(line, 'text follows the value. Put the whole value in quotes');
  return { value, end: at, doubts: expansionDoubts(exposed), isBare: value === exposed };
}

/** `export -p` in bash, and `typeset -p` in zsh. */
export const declareStatement: Statement = {
  starts: /(declare|typeset)[ \t]+-/y,
  read(text, at, line) {
    const [head, flags = '', name, equals] = matchAt(/\w+((?:[ \t]+-[\w-]+)+)[ \t]+([^\s=]+)(=?)/y, text, at) ?? [];
    if (!head) throw badLine(line, 'it is not declare -x NAME=value');
    const start = at + head.length;
    // A name that is exported but has no value is in no environment. bash always lists OLDPWD so.
    if (!equals) return { end: start };
    if (!/[aA]/.test(flags)) return { name, ...readWord(text, start, line) };
    return {
      name,
      end: endOfLine(text, start),
      doubts: ['It is an array, which no program gets, so it was left out.'],
    };
  },
};

/** `set -gx NAME value`. fish's quotes are bash's, but for backslashes in single ones. */
export const fishStatement: Statement = {
  starts: /set[ \t]+(-\w+[ \t]+){1,3}\w+[ \t]+[^\s#]/y,
  read(text, at, line) {
    const [head = '', name] = matchAt(/set[ \t]+(?:-\w+[ \t]+)+(\w+)[ \t]+/y, text, at) ?? [];
    const word = readWord(text, at + head.length, line);
    if (text.slice(at, word.end).includes('\\')) word.doubts.push('Its backslashes were read as bash reads them.');
    return { name, ...word };
  },
};

/** Windows' `set NAME=value` and `set "NAME=value"`, and the lines around them that set nothing, as `set -a` too. */
export const setStatement: Statement = {
  starts: /(@?(set|rem|echo off|setlocal|endlocal)(?![^\s])(?![ \t]*[=:])|::)/iy,
  read(text, at, line) {
    const end = endOfLine(text, at);
    const [, rest] = /^@?set[ \t]+([^]*)/i.exec(text.slice(at, end)) ?? [];
    if (rest === undefined || /^[-+][a-z]+\b[^=]*$/.test(rest)) return { end };
    const isQuoted = rest.startsWith('"');
    const close = rest.lastIndexOf('"');
    const [, name, value = ''] = /^([^=]+)=([^]*)/.exec(isQuoted ? rest.slice(1, close || undefined) : rest) ?? [];
    if (!name) throw badLine(line, 'it is not set NAME=value');
    const doubts = verbatimDoubts(value);
    if (value.includes('%') || (!isQuoted && /[&|<>^]/.test(value)))
      doubts.push('Its % ^ & | < > were kept as written. A batch file gives them a meaning.');
    return { name, value, end, doubts, isBare: true };
  },
};
