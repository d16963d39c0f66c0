import { edgeDoubts, forRecord } from '@/lib/base/text';
import { hasMarker, MARKER_RULE } from '@/lib/pure/redaction/marker';
import { LIMITS, SECRET_NAME, SECRET_NAME_RULE } from '@/lib/pure/schemas/limits';
import type { ImportResult } from '@/lib/pure/schemas/secrets';
import { refuseCiphertext } from './ciphertext';
import { REFERENCE } from './doubts';
import { badLine, tooDeep, tooLarge, valueTooLarge } from './refusals';
import { Warnings } from './warnings';
import { looksRandom } from './wrapped';

export interface FoundSecrets extends Pick<ImportResult, 'warnings' | 'source' | 'set'> {
  plaintexts: Map<string, string>;
  /** The text of those that the file's tool had filled in, and that give the same as a template. */
  templates: Map<string, string>;
  notes: Map<string, string>;
}

/** Only a name that is made of words is repeated. Anything else may be a value in the wrong place. */
function whyNoName(name: string): string {
  const signs = [name.includes(':') && 'a colon', name.includes('/') && 'a slash'].filter(Boolean).join(' and ');
  if (!signs) return `the name is not allowed. ${SECRET_NAME_RULE}`;
  const other = name.replace(/^\/+/, '').replace(/[:/]+/g, '__');
  const isWords = SECRET_NAME.test(other) && !name.includes('://') && !looksRandom(name);
  return `the name has ${signs}, which a name cannot hold. Write __ instead${isWords ? `: ${other}` : ''}`;
}

/** What a reader has found. The rules that every format shares are checked here. */
export class Entries {
  readonly plaintexts = new Map<string, string>();
  readonly templates = new Map<string, string>();
  private readonly notes = new Map<string, string>();
  /** What wrote the file, if that was recognised. */
  tool?: string;
  private readonly warnings = new Warnings();
  private readonly lines = new Map<string, number>();
  private readonly withReferences = new Set<string>();
  private characters = 0;

  constructor(private readonly takesCiphertext = false) {}

  add(name: string, value: string, line: number, doubts: readonly string[] = []): void {
    if (!SECRET_NAME.test(name)) throw badLine(line, whyNoName(name));
    if (!value.isWellFormed())
      throw badLine(line, 'the value holds half of a surrogate pair, which UTF-8 cannot store');
    if (hasMarker(value)) throw badLine(line, MARKER_RULE);
    if (Buffer.byteLength(value) > LIMITS.valueBytes) throw valueTooLarge(line);
    // YAML aliases can make the values far larger than the file.
    if ((this.characters += value.length) > LIMITS.importBytes)
      throw tooLarge(line, 'the values of an import are limited to 10 MiB');
    const encrypted = refuseCiphertext(value.slice(0, 32), (offset) => (offset === 0 ? line : undefined));
    if (encrypted && !this.takesCiphertext) throw encrypted;
    const earlier = this.lines.get(name);
    if (earlier) this.warnings.add(name, line, `It is also set on line ${earlier}. The later value is used.`, 'twice');
    for (const doubt of new Set(doubts)) this.warn(name, line, doubt);
    for (const edge of edgeDoubts(value)) this.warn(name, line, `The value ${edge}, which was kept.`);
    if (doubts.includes(REFERENCE)) this.withReferences.add(name);
    this.plaintexts.set(name, value);
    this.lines.set(name, line);
    if (this.plaintexts.size > LIMITS.importSecrets) throw tooLarge(line, 'an import is limited to 10,000 secrets');
  }

  /** For a value that has been added. A note is one line, is not encrypted, and shows to those who may read no value. */
  note(name: string, text: string | undefined, line: number): void {
    const value = this.plaintexts.get(name);
    if (value === undefined || !text?.trim()) return;
    if (value.length >= LIMITS.shortestAlone && text.includes(value))
      return this.warn(name, line, 'Its note holds its value, so the note was left out.');
    const note = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
    if (note.length > LIMITS.note) this.warn(name, line, 'Its note was cut to 500 characters.');
    this.notes.set(name, forRecord(note, LIMITS.note).trim());
  }

  /** `name` is empty for a warning about the whole file. */
  warn(name: string, line: number, message: string): void {
    this.warnings.add(name, line, message);
  }

  /** Adds the warnings that only the whole file can give. */
  finish(): FoundSecrets {
    const { plaintexts, templates, notes, tool } = this;
    for (const [name, line] of this.lines) {
      if (this.withReferences.has(name)) continue;
      // However it is quoted, the name of another secret is hardly there by chance.
      const references = [...(plaintexts.get(name) ?? '').matchAll(/\$\{([\w.-]+)\}/g)];
      if (references.some(([, other = '']) => plaintexts.has(other))) this.warn(name, line, REFERENCE);
    }
    if (plaintexts.size === 0) this.warn('', 1, 'The file holds no secrets.');
    return { plaintexts, templates, notes, warnings: this.warnings.list(), ...(tool && { source: tool }) };
  }
}

/** The name of a nested value. A part is cut once it is too long for a name, since it is joined again for each value below it. */
export function joinNames(path: readonly string[], line: number): string {
  if (path.length > LIMITS.importDepth) throw tooDeep(line);
  return path.map((part) => part.slice(0, 129)).join('__');
}
