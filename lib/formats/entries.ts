import { KeywardError } from '@/lib/base/errors';
import { LIMITS } from '@/lib/schemas/limits';
import { SECRET_NAME, SECRET_NAME_RULE, type ImportResult } from '@/lib/schemas/secrets';

/** `reason` never quotes the file: what looks like a name or a stray word may be a piece of a secret. */
export function badLine(line: number, reason: string): KeywardError {
  return new KeywardError(
    'invalid_input',
    `Cannot read line ${line}: ${reason.replace(/\.$/, '')}. Nothing was imported.`,
  );
}

export function tooDeep(line: number): KeywardError {
  return new KeywardError('too_large', `Line ${line}: nesting is limited to 16 levels. Nothing was imported.`);
}

const STRIDE = 64;

/** Returns a function from an offset in the text to its line number. Asking in any order costs the same. */
export function lineFinder(text: string): (offset: number) => number {
  const atStrides = [1];
  let [position, line] = [0, 1];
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

/** After a carriage return. A file that was converted twice ends its lines with CR CR LF. */
function endsInLineFeed(text: string, at: number): boolean {
  return text[at] === '\n' || (text[at] === '\r' && text[at + 1] === '\n');
}

export type FoundSecrets = Pick<Entries, 'plaintexts' | 'warnings'>;

const MOST_WARNINGS = 1000;

/** What a reader has found. The rules that every format shares are checked here. */
export class Entries {
  readonly plaintexts = new Map<string, string>();
  readonly warnings: ImportResult['warnings'] = [];
  private readonly lines = new Map<string, number>();
  private characters = 0;

  add(name: string, value: string, line: number): void {
    const tooLarge = (limit: string): KeywardError =>
      new KeywardError('too_large', `Line ${line}: ${limit}. Nothing was imported.`);
    if (!SECRET_NAME.test(name)) throw badLine(line, `the name is not allowed. ${SECRET_NAME_RULE}`);
    if (!value.isWellFormed())
      throw badLine(line, 'the value holds half of a surrogate pair, which UTF-8 cannot store');
    if (Buffer.byteLength(value) > LIMITS.valueBytes) throw tooLarge('a value is limited to 256 KiB');
    // YAML aliases can make the values far larger than the file.
    if ((this.characters += value.length) > LIMITS.importBytes)
      throw tooLarge('the values of an import are limited to 10 MiB');
    const earlier = this.lines.get(name);
    if (earlier) this.warn(name, line, `It is also set on line ${earlier}. The later value is used.`);
    this.plaintexts.set(name, value);
    this.lines.set(name, line);
    if (this.plaintexts.size > LIMITS.importSecrets) throw tooLarge('an import is limited to 10,000 secrets');
  }

  warn(name: string, line: number, message: string): void {
    if (this.warnings.length < MOST_WARNINGS) this.warnings.push({ name, line, message });
  }
}

/** The name of a nested value. A part is cut once it is too long for a name, since it is joined again for each value below it. */
export function joinNames(path: readonly string[], line: number): string {
  if (path.length > LIMITS.importDepth) throw tooDeep(line);
  return path.map((part) => part.slice(0, 129)).join('__');
}
