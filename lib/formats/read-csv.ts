import { KeywardError } from '@/lib/base/errors';
import { badLine, Entries, lineFinder } from './entries';

const NAME_HEADERS = ['name', 'key', 'variable', 'secret name'];
const VALUE_HEADERS = ['value', 'secret value', 'secret', 'password'];
const HEADER_WITHIN_LINES = 20;
/** Room for a spreadsheet's 16,384 columns. */
const LONGEST_HEADER = 100_000;

interface Header {
  delimiter: string;
  /** Where the rows start. */
  offset: number;
  columns: number;
  name: number;
  value: number;
}

/** The header tells the separator too, and whatever stands above it is a title. */
export function findCsvHeader(text: string): Header | undefined {
  let lines = 0;
  for (const { 0: whole, 1: line = '', index } of text.matchAll(/([^\r\n]*)(?:\r{0,8}\n|\r|$)/g)) {
    if (++lines > HEADER_WITHIN_LINES) break;
    for (const delimiter of line.length > LONGEST_HEADER ? [] : [',', ';', '\t', '|']) {
      const cells = line.split(delimiter).map((cell) =>
        cell
          .trim()
          .replace(/^"(.*)"$/, '$1')
          .trim()
          .toLowerCase(),
      );
      const find = (known: string[]): number | undefined =>
        known.map((header) => cells.indexOf(header)).find((at) => at >= 0);
      const [name, value] = [find(NAME_HEADERS), find(VALUE_HEADERS)];
      if (name !== undefined && value !== undefined)
        return { delimiter, offset: index + whole.length, columns: cells.length, name, value };
    }
  }
  return undefined;
}

/** Only what matters of a row, which may have millions of cells. */
interface Row {
  name?: string;
  value?: string;
  blank: boolean;
  tooLong: boolean;
  /** Where the next one starts. */
  end: number;
}

/** Where the cell that starts at `at` ends, as in RFC 4180, or -1 if its quotes are wrong. */
function endOfCell(text: string, at: number, delimiter: string): number {
  const endsCell = (sign: string | undefined): boolean =>
    sign === undefined || sign === delimiter || sign === '\n' || sign === '\r';
  let end = at;
  if (text[at] !== '"') {
    for (; !endsCell(text[end]); end++) if (text[end] === '"') return -1;
    return end;
  }
  do end = text.indexOf('"', end + 1) + 1;
  while (end > 0 && text[end] === '"');
  return end > 0 && endsCell(text[end]) ? end : -1;
}

function readRow(text: string, start: number, header: Header): Row | undefined {
  const row: Row = { blank: true, tooLong: false, end: start };
  for (let column = 0, at = start; ; column++) {
    const end = endOfCell(text, at, header.delimiter);
    if (end < 0) return undefined;
    const cell = text[at] === '"' ? text.slice(at + 1, end - 1).replaceAll('""', '"') : text.slice(at, end);
    if (column === header.name) row.name = cell;
    if (column === header.value) row.value = cell;
    row.blank &&= cell === '' || cell.trim() === '';
    row.tooLong ||= column >= header.columns && cell !== '';
    at = end + 1;
    if (text[end] === header.delimiter) continue;
    row.end = text[end] === '\r' && text[at] === '\n' ? at + 1 : at;
    return row;
  }
}

export function readCsv(text: string): Entries {
  const header = findCsvHeader(text);
  if (!header) {
    throw new KeywardError(
      'invalid_input',
      'The CSV file needs a header row with the columns Name and Value, separated by a comma, semicolon or tab.',
    );
  }
  const entries = new Entries();
  const lineAt = lineFinder(text);
  for (let at = header.offset; at < text.length;) {
    const [row, line] = [readRow(text, at, header), lineAt(at)];
    if (!row)
      throw badLine(
        line,
        'a quote is not closed, or stands inside a cell. Put the cell in quotes and double those within it',
      );
    at = row.end;
    if (row.blank) continue;
    const [name, value] = [row.name?.trim(), row.value];
    if (name === undefined || value === undefined) throw badLine(line, 'the row has fewer cells than the header');
    if (row.tooLong)
      throw badLine(line, 'the row has more cells than the header. A value that holds the separator needs quotes');
    entries.add(name, value, line);
    if (/^[^\S\r\n]|[^\S\r\n]$/.test(value))
      entries.warn(name, line, 'The value starts or ends with a space, which was kept.');
    if (/^\d[.,]\d+E\+\d+$/.test(value))
      entries.warn(name, line, 'The value looks like a long number that a spreadsheet has rounded.');
  }
  return entries;
}
