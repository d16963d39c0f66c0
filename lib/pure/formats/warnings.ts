import { forRecord } from '@/lib/base/text';
import type { ImportWarning } from '@/lib/pure/schemas/secrets';

const TOLD_APART = 3;
const NAMED = 20;

/** Many warnings of one kind become one, which names the first of the others. */
export class Warnings {
  private readonly kinds = new Map<string, { count: number; first: ImportWarning[] }>();

  /** `name` is empty for a warning about the whole file. */
  add(name: string, line: number, message: string, kind = message): void {
    const seen = this.kinds.get(kind) ?? { count: 0, first: [] };
    this.kinds.set(kind, seen);
    if (seen.count++ <= NAMED) seen.first.push({ name: forRecord(name, 128), line, message });
  }

  list(): ImportWarning[] {
    const told = [...this.kinds.values()].flatMap(({ count, first }) => {
      const [one, ...others] = first;
      if (!one || count <= TOLD_APART) return first;
      const named = others.map(({ name, line }) => (name ? `${name} (line ${line})` : `line ${line}`)).join(', ');
      const more = `${(count - 1).toLocaleString('en-US')} more: ${named}${count > first.length ? ' and others' : ''}`;
      return [{ ...one, message: `${one.message} The same goes for ${more}.` }];
    });
    return told.sort((a, b) => a.line - b.line);
  }
}
