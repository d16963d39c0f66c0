export interface Printing {
  json?: boolean;
}

/** A result goes to standard output: as JSON with `--json`, or else as these lines. */
export function print({ json }: Printing, result: unknown, ...lines: (string | false | undefined)[]): void {
  const text = json ? JSON.stringify(result, null, 2) : lines.filter((line) => typeof line === 'string').join('\n');
  if (text) process.stdout.write(`${text}\n`);
}

export function tell(message: string): void {
  process.stderr.write(`${message}\n`);
}

/** Control characters are replaced, so that no stored text can drive the terminal. */
export function table(head: string[], rows: (string | number | null)[][]): string {
  const cells = [head, ...rows].map((row) => row.map((cell) => String(cell ?? '-').replace(/\p{Cc}/gu, '\ufffd')));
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
