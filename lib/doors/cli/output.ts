import fs from 'node:fs';
import { ignore } from '@/lib/base/async';
import { isKeywardError } from '@/lib/base/errors';
import { fileError } from '@/lib/base/files';
import { explainToOperator } from '@/lib/store/db/errors';

export interface Printing {
  json?: boolean;
}

export type StandardStream = NodeJS.WriteStream & { fd: number };

/** False if the reader needs time. Node's own stream would drop what a full disk does not take, and say nothing. */
export function writeOut(data: string | Uint8Array, stream: StandardStream = process.stdout): boolean {
  const target = fs.fstatSync(stream.fd);
  if (stream.isTTY || !(target.isFile() || target.isCharacterDevice())) return stream.write(data);
  try {
    fs.writeFileSync(stream.fd, data);
    return true;
  } catch (cause) {
    throw fileError('write all of', 'the output', cause);
  }
}

/** A result goes to standard output: as JSON with `--json`, or else as these lines. */
export function print({ json }: Printing, result: unknown, ...lines: (string | false | undefined)[]): void {
  const text = json ? JSON.stringify(result, null, 2) : lines.filter((line) => typeof line === 'string').join('\n');
  if (text) writeOut(`${text}\n`);
}

/** A pipe gets exactly the value, with no line break after it. */
export function printValue(options: Printing, result: { value: string }): void {
  if (options.json) print(options, result);
  else writeOut(process.stdout.isTTY ? `${result.value}\n` : result.value);
}

/** A whole list, as JSON in the API's shape or else as a table. */
export function printList<Item>(
  options: Printing,
  items: Item[],
  head: string[],
  row: (item: Item) => (string | number | null)[],
): void {
  print(options, { items, nextCursor: null }, table(head, items.map(row)));
}

export const DRY_RUN = 'Dry run: nothing was stored.';

/** A line such as `2 added: A, B` for each kind. */
export function countedNames<Kind extends string>(result: Record<NoInfer<Kind>, string[]>, kinds: Kind[]): string[] {
  return kinds.map(
    (kind) => `${result[kind].length} ${kind}${result[kind].length > 0 ? `: ${result[kind].join(', ')}` : ''}`,
  );
}

let told: Promise<unknown> | undefined;

export function tell(message: string): void {
  // A program must outlive whoever read what `run` has to say.
  if (!told) process.stderr.on('error', ignore);
  told = new Promise((resolve) => process.stderr.write(`${message}\n`, resolve));
}

/** A pipe takes its output a piece at a time. */
export const allTold = async (): Promise<unknown> => told;

/** Tells of an error, and returns its exit status. */
export function statusAfter(error: unknown): number {
  tell(explainToOperator(error));
  if (isKeywardError(error, 'approval_required'))
    tell('Commands that change secrets take --propose, and --override REASON.');
  return isKeywardError(error, 'usage') ? 2 : 1;
}

/** Control characters are replaced, so that no stored text can drive the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, '\ufffd');

export function table(head: string[], rows: (string | number | null)[][]): string {
  const cells = [head, ...rows].map((row) => row.map((cell) => printable(String(cell ?? '-'))));
  const widths = head.map((_, column) => cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0));
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export function warn(warning: string | string[] | undefined): void {
  if (warning) tell(`Warning: ${String(warning)}`);
}

export function tellPersonal(names: string | undefined): void {
  if (names) tell(`keyward: Using your personal values of ${printable(names)}.`);
}
