// `JSON.parse` needs the whole text, holds up the server on a large one, and hides a name that is given twice.
// Text here has one character for each byte (latin1), so offsets are those of the bytes.

export type JsonPath = readonly (string | number)[];

export interface Found {
  /** Missing if it is too long to keep. */
  value?: unknown;
  start: number;
  end: number;
}

export interface JsonWatcher {
  /** Asked at the start of each value, with its first character, unless it lies inside one that is wanted. */
  wants(path: JsonPath, sign: string): boolean;
  found(path: JsonPath, found: Found): void;
  /** Each string that is a value, with its size as written. */
  text(path: JsonPath, bytes: number): void;
}

const MOST = { depth: 200, kept: 16 * 1024, name: 256, atom: 400 };

const SPACE = /[ \t\r\n]*/y;
const PLAIN = /[ !#-[\]-\xff]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\dA-Fa-f]{4})/y;
const ATOM = /[\w.+-]*/y;
const WHOLE_ATOM = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;

type Expected =
  'value' | 'value or ]' | 'name' | 'name or }' | 'colon' | 'comma' | 'rest of name' | 'rest of string' | 'nothing';

/** Where the match ends, or 0 if there is none. */
function past(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  pattern.test(text);
  return pattern.lastIndex;
}

const parseBytes = (text: string): unknown =>
  JSON.parse(/[\x80-\xff]/.test(text) ? Buffer.from(text, 'latin1').toString() : text);

/** Reads one JSON object or array in pieces, strictly, in bounded memory. */
export class JsonScanner {
  private expected: Expected = 'value';
  /** Why it has stopped reading. */
  fault: 'malformed' | 'over a limit' | undefined;
  private readonly path: (string | number)[] = [];
  /** The piece being read, and where in the whole it starts. Between pieces, an unfinished escape or atom. */
  private piece = '';
  private offset = 0;
  private name = '';
  private stringStart = 0;
  private kept: { depth: number; start: number; before: string } | undefined;

  constructor(private readonly watcher: JsonWatcher) {}

  get isWhole(): boolean {
    return !this.fault && this.expected === 'nothing';
  }

  feed(more: string): void {
    if (!this.fault) this.read((this.piece += more));
  }

  private read(piece: string): void {
    let at = 0;
    while (at < piece.length && !this.fault) {
      const next = this.step(at);
      if (next === at) break;
      at = next;
    }
    if (this.kept) this.kept.before = this.keptUpTo(this.kept, at);
    this.piece = piece.slice(at);
    this.offset += at;
  }

  private keptUpTo({ start, before }: { start: number; before: string }, at: number): string {
    return this.offset + at - start > MOST.kept ? '' : before + this.piece.slice(Math.max(0, start - this.offset), at);
  }

  private fail(fault: typeof this.fault = 'malformed'): number {
    this.fault = fault;
    return this.piece.length;
  }

  private expect(expected: Expected, at: number): number {
    this.expected = expected;
    return at;
  }

  /** Returns how far it got. No progress means that it needs the next piece. */
  private step(at: number): number {
    const { expected, path, piece } = this;
    if (expected === 'rest of string' || expected === 'rest of name') return this.inString(at);
    const sign = piece[at] as string;
    if (sign <= ' ') {
      const end = past(SPACE, piece, at);
      return end > at ? end : this.fail();
    }
    switch (expected) {
      case 'value or ]':
      case 'value':
        return sign === ']' && expected !== 'value' ? this.close(at) : this.startValue(sign, at);
      case 'name or }':
      case 'name':
        this.name = '';
        if (sign === '"') return this.expect('rest of name', at + 1);
        return sign === '}' && expected !== 'name' ? this.close(at) : this.fail();
      case 'colon':
        return sign === ':' ? this.expect('value', at + 1) : this.fail();
      case 'comma': {
        const place = path[path.length - 1];
        const inArray = typeof place === 'number';
        if (sign !== ',') return sign === (inArray ? ']' : '}') ? this.close(at) : this.fail();
        if (inArray) path[path.length - 1] = place + 1;
        return this.expect(inArray ? 'value' : 'name', at + 1);
      }
      case 'nothing':
        return this.fail();
    }
  }

  private startValue(sign: string, at: number): number {
    const { path, piece } = this;
    const opens = sign === '{' || sign === '[';
    if (!opens && path.length === 0) return this.fail();
    if (opens && path.length === MOST.depth) return this.fail('over a limit');
    const end = opens || sign === '"' ? undefined : past(ATOM, piece, at);
    if (end !== undefined) {
      if (end - at > MOST.atom) return this.fail('over a limit');
      if (end === piece.length) return at;
      if (!WHOLE_ATOM.test(piece.slice(at, end))) return this.fail();
    }
    if (!this.kept && this.watcher.wants(path, sign))
      this.kept = { depth: path.length, start: this.offset + at, before: '' };
    if (end !== undefined) return this.endValue(end);
    this.stringStart = this.offset + at + 1;
    if (!opens) return this.expect('rest of string', at + 1);
    path.push(sign === '[' ? 0 : '');
    return this.expect(sign === '[' ? 'value or ]' : 'name or }', at + 1);
  }

  private inString(at: number): number {
    const { path, piece } = this;
    const isName = this.expected === 'rest of name';
    if (piece[at] !== '"') {
      const escaped = piece[at] === '\\';
      const end = past(escaped ? ESCAPE : PLAIN, piece, at);
      if (end <= at) return escaped && piece.length - at < 6 ? at : this.fail();
      // An escape is kept whole or not at all.
      if (isName && this.name.length < MOST.name)
        this.name += piece.slice(at, escaped ? end : Math.min(end, at + MOST.name - this.name.length));
      return end;
    }
    if (isName) {
      path[path.length - 1] = /[\\\x80-\xff]/.test(this.name) ? (parseBytes(`"${this.name}"`) as string) : this.name;
      return this.expect('colon', at + 1);
    }
    this.watcher.text(path, this.offset + at - this.stringStart);
    return this.endValue(at + 1);
  }

  private close(at: number): number {
    this.path.pop();
    return this.endValue(at + 1);
  }

  private endValue(at: number): number {
    const { kept, path } = this;
    if (kept?.depth === path.length) {
      this.kept = undefined;
      const text = this.keptUpTo(kept, at);
      this.watcher.found(path, {
        value: text ? parseBytes(text) : undefined,
        start: kept.start,
        end: this.offset + at,
      });
    }
    return this.expect(path.length === 0 ? 'nothing' : 'comma', at);
  }
}
