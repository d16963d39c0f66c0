import { parse, type CsvError } from 'csv-parse/sync';
import { KeywardError } from '@/lib/base/errors';
import { badLine, Entries, lineFinder } from './entries';

const NAME_HEADERS = ['name', 'key', 'variable', 'secret name'];
const VALUE_HEADERS = ['value', 'secret value', 'secret', 'password'];
const HEADER_WITHIN_LINES = 20;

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
  for (const line of text.matchAll(/([^\r\n]*)(?:\r*\n|\r|$)/g)) {
    if (++lines > HEADER_WITHIN_LINES) break;
    for (const delimiter of [',', ';', '\t', '|']) {
      const cells = (line[1] ?? '').split(delimiter).map((cell) =>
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
        return { delimiter, offset: line.index + line[0].length, columns: cells.length, name, value };
    }
  }
  return undefined;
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
  let next = lineFinder(text)(header.offset);

  function readRow(cells: string[]): null {
    const line = next;
    next += cells.join(' ').split(/\r\n?|\n/).length;
    if (!header || cells.every((cell) => cell.trim() === '')) return null;
    const [name, value] = [cells[header.name]?.trim(), cells[header.value]];
    if (name === undefined || value === undefined) throw badLine(line, 'the row has fewer cells than the header');
    if (cells.slice(header.columns).some((cell) => cell !== ''))
      throw badLine(line, 'the row has more cells than the header. A value that holds the separator needs quotes');
    entries.add(name, value, line);
    if (/^[^\S\r\n]|[^\S\r\n]$/.test(value))
      entries.warn(name, line, 'The value starts or ends with a space, which was kept.');
    if (/^\d[.,]\d+E\+\d+$/.test(value))
      entries.warn(name, line, 'The value looks like a long number that a spreadsheet has rounded.');
    return null;
  }

  try {
    parse(text.slice(header.offset), {
      delimiter: header.delimiter,
      record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
      relax_column_count: true,
      on_record: readRow,
    });
  } catch (error) {
    if ((error as CsvError).name === 'KeywardError') throw error;
    throw badLine(
      next,
      'a quote is not closed, or stands inside a cell. Put the cell in quotes and double those within it',
    );
  }
  return entries;
}
