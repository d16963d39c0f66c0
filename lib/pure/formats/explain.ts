import { isKeywardError } from '@/lib/base/errors';
import { refuseCiphertext } from './ciphertext';
import { lineFinder, withLineFeeds } from './lines';
import { BadLine, badLine } from './refusals';
import { isPiece, WRAPPED } from './wrapped';

/** Lines that belong to no format. Inside a quoted value they are text, so they only explain a file that has failed. */
const STRANGERS: [line: RegExp, reason: string][] = [
  [/\0/, 'it holds NUL, as UTF-32 does, and UTF-16 with no byte-order mark. Save the file as UTF-8'],
  [/^(```|~~~)/m, 'it is a Markdown code fence. Import only the lines between the two fences'],
  [
    /^\[[A-Za-z][\w .:"/@-]{0,200}\][ \t]*([;#].*)?$/m,
    'it starts a section of an INI or TOML file, and sections can set the same name. Import the lines of one section, without its heading',
  ],
  [/^[\w.-]{1,200}:\u00a0/m, 'a no-break space follows its colon. Type a plain space there'],
  [/^-----BEGIN /m, `${WRAPPED}, or store the file as one secret`],
  [
    /^(=+ (Secret Path|Metadata|Data) =+|Key {2,}Value\n-{3} )/m,
    'it is the table of "vault kv get", which does not keep values whole. Add -format=json to that command',
  ],
];

/** A reader stops at the first thing that it cannot read. This finds the cause, where the file shows one. */
export function explainRefusal(given: string, error: unknown, takesCiphertext: boolean): unknown {
  if (!isKeywardError(error, 'invalid_input')) return error;
  const text = withLineFeeds(given);
  const lineAt = lineFinder(text);
  const failed = error instanceof BadLine ? error.line : undefined;
  const encrypted = refuseCiphertext(text, lineAt);
  if (encrypted && !takesCiphertext) return encrypted;
  const firstQuote = text.search(/[=,;\t] ?["'`]/);
  for (const [pattern, reason] of STRANGERS) {
    const found = text.search(pattern);
    if (found < 0) continue;
    const line = lineAt(found);
    const mayBeInValue = firstQuote >= 0 && firstQuote < found;
    if (line === failed || !mayBeInValue) return badLine(line, reason);
  }
  return error;
}

/** For a line that a reader cannot take apart. */
export function unreadableLine(line: number, text: string, reason: string): BadLine {
  return badLine(line, isPiece(text.trim()) ? WRAPPED : reason);
}
