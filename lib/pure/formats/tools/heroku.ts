import { EDGE_SPACE } from '@/lib/pure/formats/doubts';
import type { Entries } from '@/lib/pure/formats/entries';
import { endOfLine, lineFinder } from '@/lib/pure/formats/lines';
import { badLine, tooManyParts } from '@/lib/pure/formats/refusals';
import type { SecretSet } from '@/lib/pure/formats/sets';
import { MOST_PARTS } from '@/lib/pure/formats/tree';

const HEADING = /^=== (?:⬢ )?(\S+) Config Vars[ \t]*$/gm;

/** Heroku starts all values in one column and prints their line ends as they are, so any other line is part of one. */
function readTable(entries: Entries, table: string, firstLine: number): void {
  let column = 0;
  let isPadded = false;
  let afterRow = false;
  table
    .slice(0, endOfLine(table, table.trimEnd().length))
    .split('\n')
    .forEach((row, index) => {
      if (!afterRow && !row.trim()) return;
      const [head = '', name, space = ''] = /^([\w.-]+):( +|$)/.exec(row) ?? [];
      const value = row.slice(head.length);
      if (value) [column, isPadded] = [column || head.length, isPadded || space.length > 1];
      if (!name || (value && isPadded && head.length !== column))
        throw badLine(
          firstLine + index,
          'the table of "heroku config" does not show where a value with line ends stops. Add --json to that command',
        );
      entries.add(name, value, firstLine + index, /\s$/.test(value) ? [EDGE_SPACE] : []);
      afterRow = true;
    });
}

/** A set for each app's table. Lines end in LF. */
export function heroku(text: string): SecretSet[] | undefined {
  if (!text.trimStart().startsWith('=== ')) return undefined;
  const lineAt = lineFinder(text);
  if (lineAt(text.length) > MOST_PARTS) throw tooManyParts();
  const headings = [...text.matchAll(HEADING)];
  if (headings.length === 0) return undefined;
  return headings.map(({ 0: heading, 1: name = '', index }, at) => ({
    name,
    read: (entries) => readTable(entries, text.slice(index + heading.length, headings[at + 1]?.index), lineAt(index)),
  }));
}
