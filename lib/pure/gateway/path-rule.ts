// A path is sent on as it came. Servers decode paths in different ways, so one that has two readings is refused.
import { attempt } from '@/lib/base/errors';
import { matchesPattern } from '@/lib/pure/pattern';

/** Also what Tomcat or Windows takes for one: `..;x` and `.. `. */
const DOT_SEGMENT = /\/ *\.[. ]*(?:[/;?#]|$)/;
const WITH_METHOD = /^([A-Z]+) +(\S.*)$/;

/** Nothing that any server would decode, fold or cut. */
const PLAIN = /^[\w/:.-]*$/;

const UNCLEAR =
  'The path could lead out of the upstream’s base URL. Write it plainly, without dots or double encoding.';
const NOT_ALLOWED = 'This upstream does not allow that method and path. An admin can add it to the upstream’s paths.';

function allows(pattern: string, method: string, path: string): boolean {
  const [, only = method, rest = pattern] = WITH_METHOD.exec(pattern) ?? [];
  return only === method && matchesPattern(rest.startsWith('/') ? rest : `/${rest}`, path || '/');
}

/**
 * Returns the path, decoded. It is empty or starts with a slash. A pattern may start with a method, and `*` stands for
 * any text.
 */
export function checkPath(patterns: readonly string[], method: string, raw: string): string | { refusal: string } {
  const isPlain = PLAIN.test(raw);
  const decoded = isPlain ? raw : /^[!"$-~]*$/.test(raw) ? attempt(() => decodeURIComponent(raw)) : undefined;
  if (decoded === undefined) return { refusal: UNCLEAR };
  const laxest = isPlain ? raw : decoded.normalize('NFKC');
  if (DOT_SEGMENT.test(laxest) || /[\\\p{Cc}]|\/\/|%(?:[\da-f]{2}|u)/iu.test(laxest)) return { refusal: UNCLEAR };
  if (/sk-cap-/i.test(laxest)) return { refusal: 'The path holds an API key. Send the key in a header.' };
  if (method === 'TRACE') return { refusal: 'TRACE would give the credential back, so no upstream allows it.' };
  if (patterns.includes('*')) return decoded;
  // Some servers take an encoded slash for a separator, and some for a letter.
  const readings = isPlain ? [raw] : [decoded, decodeURIComponent(raw.replace(/%2f/gi, '%252F'))];
  const allowed = patterns.some((pattern) => readings.every((path) => allows(pattern, method, path)));
  return allowed && !/[?#;]/.test(laxest) ? decoded : { refusal: NOT_ALLOWED };
}

/** The query as it came, without any parameter that holds an API key. */
export function withoutKeys(query: string): string {
  const holdsKey = (parameter: string): boolean => /sk-cap-/i.test([...new URLSearchParams(parameter)].join());
  return query
    .split('&')
    .filter((parameter) => !holdsKey(parameter))
    .join('&');
}
