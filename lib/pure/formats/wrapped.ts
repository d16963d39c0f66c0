// A key that was wrapped over lines without quotes. Its last line ends in =, and so looks like a name with no value.

export const A_PIECE = 'it looks like a piece of a base64 or PEM value that spans lines';
export const WRAPPED = `${A_PIECE}. Put the whole value in quotes`;

const PIECE = /^[\w+/-]+={0,2}\\?$/;
const LONGEST_LINE = 200;
const WIDTHS = [60, 64, 70, 76];

/** In words, a small letter is seldom alone between capitals and digits. */
export function looksRandom(text: string): boolean {
  return (text.match(/[A-Z\d][a-z](?=[A-Z\d])/g)?.length ?? 0) >= 2;
}

const hasBothCases = (text: string): boolean => /[a-z]/.test(text) && /[A-Z]/.test(text);

/** Whether a line that could not be read is a piece of such a value. */
export function isPiece(line: string): boolean {
  return /^-----(BEGIN|END) /.test(line) || (line.length >= 16 && PIECE.test(line) && hasBothCases(line));
}

export function isOpenPem(value: string): boolean {
  return value.includes('-----BEGIN ') && !value.includes('-----END ');
}

/** Whether `line` goes on from `previous`, the value before it if that had no quotes. */
export function continuesValue(previous: string, line: string): boolean {
  if (isOpenPem(previous)) return !/^[A-Z][A-Z\d_]*=/.test(line);
  if (line.length > LONGEST_LINE || !PIECE.test(line) || /^[A-Z\d]+(_[A-Z\d]+)+=$/.test(line)) return false;
  const isPadded = (length: number): boolean => length % 4 === 0 && /[AEIMQUYcgkosw048]=$/.test(line);
  if (isPiece(line) && (line.endsWith('==') || (looksRandom(line) && isPadded(line.length)))) return true;
  const before =
    previous
      .slice(-LONGEST_LINE)
      .replace(/\\$/, '')
      .split(/[^\w+/-]/)
      .at(-1) ?? '';
  if (before.length < 16) return false;
  if (!/^[\w-]+=$/.test(line)) return true;
  // It could as well be a name with an empty value, so one sign is not enough.
  const isWords = /^[A-Z]?[a-z]{2,}([A-Z][a-z]{2,})*=$/.test(line);
  const signs = [isPadded(before.length + line.length), WIDTHS.includes(before.length), hasBothCases(line) && !isWords];
  return !/^[\da-f]+$/.test(before) && signs.filter(Boolean).length >= 2;
}

/** Whether YAML has made a space of each line end in such a value. */
export function isFolded(text: string): boolean {
  const pieces = text.trim().split(' ');
  const [first = '', second] = pieces;
  const isBase64 = first.length >= 16 && pieces.every((piece) => /^[\w+/=-]+$/.test(piece));
  return !text.trim().includes('\n') && (text.includes('-----BEGIN ') || (second !== undefined && isBase64));
}
