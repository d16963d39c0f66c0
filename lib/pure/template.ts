import { LIMITS } from '@/lib/pure/schemas/limits';

interface Reference {
  name: string;
  url: boolean;
}

/** An escape, a reference, or a `${` that starts neither. */
const MARK = /\$\$\{|\$\{(?:(\w[\w.-]{0,127})(\|url)?\})?/g;

/** The text and references of a template in their order, or nothing if it is not one. */
function parseTemplate(text: string): (string | Reference)[] | undefined {
  const pieces: (string | Reference)[] = [];
  let end = 0;
  for (const { 0: mark, 1: name, 2: url, index } of text.matchAll(MARK)) {
    if (mark === '${') return undefined;
    pieces.push(text.slice(end, index), name ? { name, url: Boolean(url) } : '${');
    end = index + mark.length;
  }
  return [...pieces, text.slice(end)];
}

export function namesIn(text: string): string[] {
  return [...new Set(parseTemplate(text)?.flatMap((piece) => (typeof piece === 'string' ? [] : piece.name)))];
}

/** All but the unreserved characters of RFC 3986, section 2.3, so that the result fits in any part of a URL. */
function percentEncoded(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
}

export interface Written {
  plaintext: string;
  template: boolean;
}

/** `names` leads from the secret that was asked for to where it went wrong. */
export interface Fault {
  fault: 'syntax' | 'missing' | 'cycle' | 'too deep' | 'too large' | 'too many';
  names: string[];
}

export interface Filled {
  plaintext: string;
  /** The secrets that it names itself. */
  parts: string[];
}

interface Measured extends Filled {
  bytes: number;
  depth: number;
  encoded?: string;
}

/**
 * Fills in the secrets of one client. Each is filled once, and what comes out of it is never read as a template again.
 * All its templates together keep to a limit, so the work is bounded however they nest.
 */
export function createFiller(writtenAs: (name: string) => Written | undefined): (name: string) => Filled | Fault {
  const done = new Map<string, Measured>();
  let total = 0;

  function fillTemplate(text: string, names: string[]): Measured | Fault {
    const pieces = parseTemplate(text);
    if (!pieces) return { fault: 'syntax', names };
    if (names.length > LIMITS.templateDepth) return { fault: 'too deep', names };
    const texts: string[] = [];
    const parts = new Set<string>();
    let bytes = 0;
    let depth = 1;
    for (const piece of pieces) {
      if (typeof piece === 'string') {
        texts.push(piece);
        bytes += Buffer.byteLength(piece);
      } else {
        const part = fill(piece.name, names);
        if ('fault' in part) return part;
        if (part.depth >= LIMITS.templateDepth) return { fault: 'too deep', names: [...names, piece.name] };
        const encoded = piece.url ? (part.encoded ??= percentEncoded(part.plaintext)) : undefined;
        texts.push(encoded ?? part.plaintext);
        bytes += encoded?.length ?? part.bytes;
        depth = Math.max(depth, part.depth + 1);
        parts.add(piece.name);
      }
      if (bytes > LIMITS.valueBytes) return { fault: 'too large', names };
    }
    total += Math.max(bytes, Buffer.byteLength(text));
    if (total > LIMITS.templateBytes) return { fault: 'too many', names };
    return { plaintext: texts.join(''), parts: [...parts], bytes, depth };
  }

  function fill(name: string, above: string[]): Measured | Fault {
    const known = done.get(name);
    if (known) return known;
    const written = writtenAs(name);
    const names = [...above, name];
    if (!written) return { fault: 'missing', names };
    if (above.includes(name)) return { fault: 'cycle', names };
    const { plaintext, template } = written;
    const filled = template
      ? fillTemplate(plaintext, names)
      : { plaintext, parts: [], bytes: Buffer.byteLength(plaintext), depth: 0 };
    if (!('fault' in filled)) done.set(name, filled);
    return filled;
  }

  return (name) => fill(name, []);
}

/** The password of a URL, or the value of a field that is named like a credential. NUL stands for a part. */
const OWN_SECRET = [
  /:\/\/[^:@/]{0,200}:[^@/\0]{1,500}@/,
  /(pass(word|wd)?|pwd|secret|token|key)["']?\s{0,3}[=:]\s{0,3}["']?[^\s\0"';&,]/i,
];

/** Whether a template's own text looks like a credential, which no change of its parts would then replace. */
export function hasOwnSecret(text: string): boolean {
  const pieces = parseTemplate(text) ?? [text];
  const literal = pieces.map((piece) => (typeof piece === 'string' ? piece : '\0')).join('');
  const isToken = (word: string): boolean => word.length >= 16 && /\d/.test(word) && /[a-z]/i.test(word);
  return OWN_SECRET.some((pattern) => pattern.test(literal)) || literal.split(/[^a-z\d]+/i).some(isToken);
}
