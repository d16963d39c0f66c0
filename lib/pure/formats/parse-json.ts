import { printParseErrorCode, visit, type JSONVisitor } from 'jsonc-parser';
import { badLine, tooDeep, tooManyParts } from './refusals';
import { DEEPEST, MOST_PARTS, type Tree } from './tree';

const NULL = { text: '', isNull: true, doubts: ['It is null, so it was read as an empty value.'] };

/**
 * A tree for each document: kubectl and jq print several in a row. A number keeps its own digits, which `JSON.parse`
 * would round or respell.
 */
export function parseJson(given: string): Tree[] {
  const documents: Tree[] = [];
  const open: Tree[] = [];
  let text = given;
  let firstLine = 1;
  let key = '';
  let parts = 0;
  let another = true;

  function add(tree: Tree): void {
    if (++parts > MOST_PARTS) throw tooManyParts();
    const parent = open.at(-1);
    if (parent?.fields) parent.fields.push([key, tree]);
    else (parent?.items ?? documents).push(tree);
    if (tree.text === undefined && open.push(tree) > DEEPEST) throw tooDeep(tree.line);
  }

  const visitor: JSONVisitor = {
    onObjectBegin: (_offset, _length, line) => add({ line: firstLine + line, fields: [] }),
    onArrayBegin: (_offset, _length, line) => add({ line: firstLine + line, items: [] }),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onObjectProperty: (name) => void (key = name),
    onLiteralValue(value: unknown, offset, length, line) {
      const written = typeof value === 'string' ? value : text.slice(offset, offset + length);
      add({ line: firstLine + line, ...(value === null ? NULL : { text: written }) });
    },
    onError(code, offset, _length, line) {
      const problem = printParseErrorCode(code);
      if (problem !== 'EndOfFileExpected' || text[offset] !== '{')
        throw badLine(firstLine + line, `it is not JSON (${problem.replace(/\B[A-Z]/g, ' $&').toLowerCase()})`);
      // The visit ends here by itself. Throwing to end it would cost far more than reading a small document.
      [text, firstLine, another] = [text.slice(offset), firstLine + line, true];
    },
  };

  while (another) {
    another = false;
    visit(text, visitor, { allowTrailingComma: true, allowEmptyContent: true });
  }
  return documents;
}
