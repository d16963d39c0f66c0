import { KeywardError } from '@/lib/base/errors';
import { EDGE_SPACE } from './doubts';
import { unreadableLine } from './explain';
import { lineFinder } from './lines';
import { badLine, tooManyParts } from './refusals';
import { MOST_PARTS, type Tree } from './tree';

const HEADER_WITHIN_LINES = 20;
/** Room for a spreadsheet's 16,384 columns. */
const LONGEST_HEADER = 100_000;

/** Titles in lower case, best first. A row may have millions of cells, and only those under these titles are kept. */
export interface Columns {
  names: string[];
  values: string[];
  others: string[];
}

interface Header {
  delimiter: string;
  /** Where the rows start. */
  offset: number;
  titles: string[];
  /** How many cells a row needs to reach its name and its value. */
  needed: number;
}

/** The header tells the separator too, and whatever stands above it is a title. */
export function findCsvHeader(text: string, { names, values }: Columns): Header | undefined {
  let lines = 0;
  for (const { 0: whole, 1: line = '', index } of text.matchAll(/([^\r\n]*)(?:\r{0,8}\n|\r|$)/g)) {
    if (++lines > HEADER_WITHIN_LINES) break;
    for (const delimiter of line.length > LONGEST_HEADER ? [] : [',', ';', '\t', '|']) {
      const titles = line.split(delimiter).map((cell) =>
        cell
          .trim()
          .replace(/^"(.*)"$/, '$1')
          .trim()
          .toLowerCase(),
      );
      const find = (known: string[]): number | undefined =>
        known.map((title) => titles.indexOf(title)).find((at) => at >= 0);
      const name = find(names);
      const value = find(values);
      if (name !== undefined && value !== undefined)
        return { delimiter, offset: index + whole.length, titles, needed: Math.max(name, value) + 1 };
    }
  }
  return undefined;
}

interface Row {
  kept: [title: string, cell: string][];
  cells: number;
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

function readRow(text: string, start: number, header: Header, keep: (string | undefined)[]): Row | undefined {
  const row: Row = { kept: [], cells: 0, blank: true, tooLong: false, end: start };
  for (let at = start; ;) {
    const end = endOfCell(text, at, header.delimiter);
    if (end < 0) return undefined;
    const cell = text[at] === '"' ? text.slice(at + 1, end - 1).replaceAll('""', '"') : text.slice(at, end);
    const title = keep[row.cells++];
    if (title) row.kept.push([title, cell]);
    row.blank &&= cell === '' || cell.trim() === '';
    row.tooLong ||= row.cells > header.titles.length && cell !== '';
    at = end + 1;
    if (text[end] === header.delimiter) continue;
    row.end = text[end] === '\r' && text[at] === '\n' ? at + 1 : at;
    return row;
  }
}

/** Skips the rows that have only separators, of which a spreadsheet may save a million, without reading their cells. */
function afterEmptyRows(text: string, start: number, delimiter: string): number {
  for (let at = start, rowStart = start; ; at++) {
    if (text[at] === '\n' || text[at] === '\r') rowStart = at + 1;
    else if (text[at] !== delimiter) return rowStart;
  }
}

function valueTree(text: string, line: number): Tree {
  const doubts = [];
  if (/^[^\S\r\n]|[^\S\r\n]$/.test(text)) doubts.push(EDGE_SPACE);
  if (/^\d[.,]\d+E\+\d+$/.test(text)) doubts.push('The value looks like a long number that a spreadsheet has rounded.');
  return { line, text, doubts };
}

/** A list of rows, at the header's line. Each has its cells as fields. */
export function parseCsv(text: string, columns: Columns): Tree {
  const header = findCsvHeader(text, columns);
  if (!header) {
    throw new KeywardError(
      'invalid_input',
      'The CSV file needs a header row with the columns Name and Value, separated by a comma, semicolon or tab.',
    );
  }
  const known = new Set([...columns.names, ...columns.values, ...columns.others]);
  const keep = header.titles.map((title) => (known.has(title) ? title : undefined));
  const lineAt = lineFinder(text);
  const headerLine = lineAt(header.offset - 1);
  const items: Tree[] = [];
  for (let at = header.offset, parts = 0; at < text.length;) {
    at = afterEmptyRows(text, at, header.delimiter);
    const row = readRow(text, at, header, keep);
    const line = lineAt(at);
    if (!row)
      throw badLine(
        line,
        'a quote is not closed, or stands inside a cell. Put the cell in quotes and double those within it',
      );
    if (!row.blank && row.cells < header.needed)
      throw unreadableLine(line, text.slice(at, row.end), 'the row has fewer cells than the header');
    at = row.end;
    if (row.blank) continue;
    if (row.tooLong)
      throw badLine(line, 'the row has more cells than the header. A value that holds the separator needs quotes');
    if ((parts += row.kept.length) > MOST_PARTS) throw tooManyParts();
    const fields = row.kept.map(([title, cell]): [string, Tree] => [
      title,
      columns.values.includes(title)
        ? valueTree(cell, line)
        : { line, text: columns.names.includes(title) ? cell.trim() : cell },
    ]);
    items.push({ line, fields });
  }
  return { line: headerLine, items };
}
