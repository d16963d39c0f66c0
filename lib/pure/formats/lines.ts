const STRIDE = 64;

/** Returns a function from an offset in the text to its line number. Asking in any order costs the same. */
export function lineFinder(text: string): (offset: number) => number {
  const atStrides = [1];
  let position = 0;
  let line = 1;
  return (offset) => {
    const stride = Math.min(Math.floor(offset / STRIDE), atStrides.length - 1);
    if (offset < position || stride * STRIDE > position) [position, line] = [stride * STRIDE, atStrides[stride] ?? 1];
    while (position < offset) {
      const sign = text[position++];
      if (sign === '\n' || (sign === '\r' && !endsInLineFeed(text, position))) line++;
      if (position === atStrides.length * STRIDE) atStrides.push(line);
    }
    return line;
  };
}

/** After a carriage return. */
function endsInLineFeed(text: string, at: number): boolean {
  return text[at] === '\n' || (text[at] === '\r' && text[at + 1] === '\n');
}

/** A file that was converted twice ends its lines with CR CR LF. */
export function withLineFeeds(text: string): string {
  return text.replace(/\r+\n?/g, '\n');
}

export function endOfLine(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}

export function restOfLine(text: string, at: number): string {
  return text.slice(at, endOfLine(text, at));
}

/** For a sticky pattern. */
export function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}
