import { Composer, Lexer, Parser, Schema, type CST, type Document, type Node } from 'yaml';
import { unreadableLine } from './explain';
import { lineFinder, restOfLine, withLineFeeds } from './lines';
import { tooDeep, tooManyParts } from './refusals';
import { DEEPEST, MOST_PARTS } from './tree';

const MOST_DOCUMENTS = 10_000;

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

/** The library's own steps, with the limits checked between them: it keeps an object for each word, sign and line. */
function* tokensOf(text: string, lineAt: (offset: number) => number): Generator<CST.Token> {
  if (lineAt(text.length) > MOST_PARTS) throw tooManyParts();
  const parser = new Parser();
  let parts = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (++parts > MOST_PARTS) throw tooManyParts();
    for (const token of parser.next(lexeme)) {
      yield token;
      // Only the first error is told, and each further one would take time.
      if (token.type === 'error') return;
    }
    if (parser.stack.length > DEEPEST) throw tooDeep(lineAt(parser.offset));
  }
  yield* parser.end();
}

export interface Yaml {
  documents: Document[];
  lineOf: (node: unknown) => number;
  /** A node as it is written. */
  sourceOf: (node: Node) => string;
}

export function parseYaml(given: string): Yaml {
  const text = withLineFeeds(given);
  const lineAt = lineFinder(text);
  const composer = new Composer({ schema, uniqueKeys: false, logLevel: 'error' });
  const documents: Document[] = [];
  for (const document of composer.compose(tokensOf(text, lineAt), true, text.length)) {
    // The parser's messages can quote the text, so only its code is shown. A warning is an unknown tag, as in `!pass`.
    const problem =
      document.errors[0] ??
      document.warnings.find(({ pos }) => !/^!!(int|float|bool|null)\b/.test(text.slice(pos[0], pos[1])));
    if (problem) {
      const [at] = problem.pos;
      throw unreadableLine(
        lineAt(at),
        restOfLine(text, at),
        `it is not plain YAML (${problem.code.replaceAll('_', ' ').toLowerCase()}). A value with signs in it may need quotes`,
      );
    }
    // The library keeps several kilobytes for each.
    if (documents.push(document) > MOST_DOCUMENTS) throw tooManyParts();
  }
  return {
    documents,
    lineOf: (node) => lineAt((node as Node | null)?.range?.[0] ?? 0),
    sourceOf: ({ range }) => text.slice(range?.[0], range?.[1]),
  };
}
