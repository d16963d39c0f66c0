import { printParseErrorCode, visit } from 'jsonc-parser';
import { badLine, Entries, joinNames } from './entries';

/** Takes a number's own digits from the text, which `JSON.parse` would round or respell. */
export function readJson(text: string): Entries {
  const entries = new Entries();
  const nameAt = (path: (string | number)[], line: number): string => joinNames(path.map(String), line + 1);
  const notAnObject = (line: number): Error =>
    badLine(line + 1, 'the file must be one JSON object of names and values');
  let empty: string | undefined;
  const begin = (path: (string | number)[], line: number): void => void (empty = nameAt(path, line));
  const end = (_offset: number, _length: number, line: number): void => {
    if (empty) entries.warn(empty.slice(0, 128), line + 1, 'It is an empty list or object, so it was left out.');
    empty = undefined;
  };
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, _column, path) => begin(path(), line),
      onArrayBegin(_offset, _length, line, _column, path) {
        if (path().length === 0) throw notAnObject(line);
        begin(path(), line);
      },
      onObjectEnd: end,
      onArrayEnd: end,
      onLiteralValue(value: unknown, offset, length, line, _column, path) {
        const name = nameAt(path(), line);
        if (path().length === 0) throw notAnObject(line);
        empty = undefined;
        if (value === null) entries.warn(name, line + 1, 'It is null, so it was read as an empty value.');
        entries.add(
          name,
          typeof value === 'string' ? value : value === null ? '' : text.slice(offset, offset + length),
          line + 1,
        );
      },
      onError(code, _offset, _length, line) {
        throw badLine(
          line + 1,
          `it is not JSON (${printParseErrorCode(code)
            .replace(/\B[A-Z]/g, ' $&')
            .toLowerCase()})`,
        );
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return entries;
}
