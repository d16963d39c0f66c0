import { Composer, Lexer, Parser, Schema, type CST, type Document, type Node } from 'yaml';
import { KeywardError } from '@/lib/base/errors';
import { badLine, lineFinder, tooDeep } from './entries';

/** The parser keeps an object for each word, sign and line. 10,000 secrets with a comment each have a third of this. */
const MOST_PARTS = 400_000;
/** Far more than an import may have, and far less than would overflow the stack. */
const DEEPEST = 100;

/**
 * The library builds a value in double quotes a character at a time, which V8 keeps as a chain of 32 bytes for each until
 * the text is first read. This reads each value as it is made, so that 10 MiB of them do not take 320 MB.
 */
function compact(text: string): string {
  Buffer.byteLength(text);
  return text;
}

/** The failsafe schema has only text, so `0123`, `no` and `1.10` stay as they are written. */
const schema = Object.create(new Schema({ schema: 'failsafe' }), {
  [Symbol.for('yaml.scalar')]: { value: { tag: 'tag:yaml.org,2002:str', resolve: compact } },
}) as Schema;

/** The library's own steps, with the limits checked between them, before the memory is spent. */
function* tokensOf(text: string, lineAt: (offset: number) => number): Generator<CST.Token> {
  const tooMany = (): KeywardError =>
    new KeywardError(
      'too_large',
      'The YAML has more lines and items than an import of 10,000 secrets needs. Split the file. Nothing was imported.',
    );
  if (lineAt(text.length) > MOST_PARTS) throw tooMany();
  const parser = new Parser();
  let parts = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (++parts > MOST_PARTS) throw tooMany();
    for (const token of parser.next(lexeme)) {
      yield token;
      // Only the first error is told, and each further one would take time.
      if (token.type === 'error') return;
    }
    if (parser.stack.length > DEEPEST) throw tooDeep(lineAt(parser.offset));
  }
  yield* parser.end();
}

export function parseYaml(source: string): { document: Document; lineOf: (node: unknown) => number } {
  const text = source.replace(/\r+\n?/g, '\n');
  const lineAt = lineFinder(text);
  const composer = new Composer({ schema, uniqueKeys: false, logLevel: 'error' });
  const [document, another] = composer.compose(tokensOf(text, lineAt), true, text.length) as unknown as [
    Document,
    Document?,
  ];
  const notPlain = (offset: number, code: string): KeywardError =>
    badLine(
      lineAt(offset),
      `it is not one plain YAML document (${code.replaceAll('_', ' ').toLowerCase()}). A value with signs in it may need quotes`,
    );
  // The parser's messages can quote the text, so only its code is shown. A warning is an unknown tag, as in `!pass`.
  const [error] = document.errors;
  if (error) throw notPlain(error.pos[0], error.code);
  if (another) throw notPlain(another.range?.[0] ?? 0, 'multiple docs');
  const warning = document.warnings.find(({ pos }) => !/^!!(int|float|bool|null)\b/.test(text.slice(pos[0], pos[1])));
  if (warning) throw notPlain(warning.pos[0], warning.code);
  return { document, lineOf: (node) => lineAt((node as Node | null)?.range?.[0] ?? 0) };
}
