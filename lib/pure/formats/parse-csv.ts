import { CsvError, parse } from 'csv-parse/sync';
import { attempt, KeywardError } from '@/lib/base/errors';
import { EDGE_SPACE } from './doubts';
import { unreadableLine } from './explain';
import { lineFinder, matchAt } from './lines';
import { badLine, tooManyParts } from './refusals';
import { MOST_PARTS, type Tree } from './tree';

const HEADER_WITHIN_LINES = 20;
/** Room for a spreadsheet's 16,384 columns. */
const LONGEST_HEADER = 100_000;
/** Of a row that has more, the rest stays together in one. */
const MOST_CELLS = LONGEST_HEADER + 1;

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
      const [cells = []] = attempt(() => parse(line, { delimiter, relax_quotes: true, trim: true })) ?? [];
      const titles = cells.map((cell) => cell.trim().toLowerCase());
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

/** Gives each row that is not blank to `take`, with its line. */
function readRows(text: string, { offset, delimiter }: Header, take: (cells: string[], line: number) => void): void {
  const bytes = Buffer.from(text);
  // csv-parse tells where a row ends in bytes, and counts a CR LF inside a cell as two lines.
  const byByte = bytes.toString('latin1');
  const lineAt = lineFinder(byByte);
  const first = Buffer.byteLength(text.slice(0, offset));
  const filled = new RegExp(`[^\\s${delimiter}]|$`, 'g');
  let end = first;
  const nextLine = (): number => lineAt(matchAt(filled, byByte, end)?.index ?? end);
  try {
    parse(bytes.subarray(first), {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      skip_empty_lines: true,
      skip_records_with_empty_values: true,
      ignore_last_delimiters: MOST_CELLS + 1,
      on_record(cells, info) {
        take(cells, nextLine());
        end = first + info.bytes;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw badLine(
      nextLine(),
      'a quote is not closed, or stands inside a cell. Put the cell in quotes and double those within it',
    );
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
  const { titles, delimiter, needed } = header;
  const items: Tree[] = [];
  let parts = 0;
  readRows(text, header, (cells, line) => {
    if (cells.length < needed)
      throw unreadableLine(line, cells.join(delimiter), 'the row has fewer cells than the header');
    const beyond =
      cells.slice(titles.length, MOST_CELLS).join('') + (cells[MOST_CELLS]?.replaceAll(delimiter, '') ?? '');
    if (beyond)
      throw badLine(line, 'the row has more cells than the header. A value that holds the separator needs quotes');
    const fields = cells.flatMap((cell, at): [string, Tree][] => {
      const title = titles[at] ?? '';
      if (!known.has(title)) return [];
      if (columns.values.includes(title)) return [[title, valueTree(cell, line)]];
      return [[title, { line, text: columns.names.includes(title) ? cell.trim() : cell }]];
    });
    if ((parts += fields.length) > MOST_PARTS) throw tooManyParts();
    items.push({ line, fields });
  });
  return { line: lineFinder(text)(header.offset - 1), items };
}
