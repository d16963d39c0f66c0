import { stringify } from 'csv-stringify/sync';

/** A spreadsheet also starts a formula after spaces, and after a semicolon or tab at which it splits in spite of the quotes. */
const FORMULA = /^(?=\s*[=+\-@＝＋－＠]|[\t\r\n])|(?<=[;\t])(?=[\s"]*[=+\-@＝＋－＠])/g;

/** One row of RFC 4180, in which text stays text. */
export function csvLine(values: readonly (string | number | null)[]): string {
  const cast = { string: (text: string) => text.replace(FORMULA, "'") };
  return stringify([values], { cast, quoted_string: true, record_delimiter: 'windows' });
}
