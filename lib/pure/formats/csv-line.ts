/** A spreadsheet runs a cell that starts with one of these, in either width, and some skip leading spaces first. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

function cell(value: string | number | null): string {
  if (typeof value !== 'string') return String(value ?? '');
  // A spreadsheet that splits at semicolons or tabs would start a new cell after one, in spite of the quotes.
  const text = value.replace(/([;\t])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return `"${(FORMULA.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;
}

/** One row of RFC 4180, in which text stays text. */
export function csvLine(values: readonly (string | number | null)[]): string {
  return `${values.map(cell).join(',')}\r\n`;
}
