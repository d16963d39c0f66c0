// A textarea turns every line end into LF. These keep the exact text beside it and carry each edit over.

export function asShown(exact: string): string {
  return exact.replace(/\r\n?/g, '\n');
}

function exactOffset(exact: string, shownOffset: number): number {
  let at = 0;
  for (let seen = 0; seen < shownOffset; seen++) at += exact.startsWith('\r\n', at) ? 2 : 1;
  return at;
}

/** Replaces a range, given in the offsets of the shown text. */
export function splice(exact: string, from: number, to: number, inserted: string): string {
  return exact.slice(0, exactOffset(exact, from)) + inserted + exact.slice(exactOffset(exact, to));
}

/** What was not edited keeps its line ends. A new line gets CRLF if all the others have it. */
export function applyEdit(exact: string, edited: string): string {
  const shown = asShown(exact);
  const shortest = Math.min(shown.length, edited.length);
  let head = 0;
  let tail = 0;
  while (head < shortest && shown[head] === edited[head]) head++;
  while (tail < shortest - head && shown.at(-1 - tail) === edited.at(-1 - tail)) tail++;
  if (head + tail === 0) return edited;
  const lineEnd = exact.includes('\r\n') && !/(?<!\r)\n/.test(exact) ? '\r\n' : '\n';
  return splice(exact, head, shown.length - tail, edited.slice(head, edited.length - tail).replaceAll('\n', lineEnd));
}
