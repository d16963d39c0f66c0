import { KeywardError } from '@/lib/base/errors';
import { LIMITS } from '@/lib/pure/schemas/limits';

export class BadLine extends KeywardError {
  constructor(
    readonly line: number,
    reason: string,
  ) {
    super('invalid_input', `Cannot read line ${line}: ${reason.replace(/\.$/, '')}. Nothing was imported.`);
  }
}

/** `reason` never quotes the file: what looks like a name or a stray word may be a piece of a secret. */
export function badLine(line: number, reason: string): BadLine {
  return new BadLine(line, reason);
}

export function tooLarge(line: number, limit: string): KeywardError {
  return new KeywardError('too_large', `Line ${line}: ${limit}. Nothing was imported.`);
}

export function valueTooLarge(line: number): KeywardError {
  return tooLarge(line, 'a value is limited to 256 KiB');
}

/** Undoing escapes takes memory for each. No escape is longer than six times what it stands for. */
export function limitEscaped(written: string, line: number): string {
  if (written.length > 6 * LIMITS.valueBytes) throw valueTooLarge(line);
  return written;
}

export function tooDeep(line: number): KeywardError {
  return tooLarge(line, 'nesting is limited to 16 levels');
}

export function tooManyParts(): KeywardError {
  return new KeywardError(
    'too_large',
    'The file has more lines and items than an import of 10,000 secrets needs. Split it. Nothing was imported.',
  );
}
