import { attempt } from '@/lib/base/errors';
import { standsEverywhere } from '@/lib/base/text';
import { escapedForms } from '@/lib/pure/gateway/blanker';
import { LIMITS } from '@/lib/pure/schemas/limits';

/** How Node's `inspect` and Python's `repr` write a text between single quotes. */
const quoted = (text: string): string[] => {
  const escaped = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"');
  return [escaped, escaped.replaceAll("'", "\\'")];
};

/** The texts by which a program may print a value by accident. None if it would stand all over any output. */
export function printedForms(value: string): string[] {
  const whole = value.trim();
  if (standsEverywhere(whole)) return [];
  const lines = whole.split(/\r\n?|\n/);
  // A logger may indent each line, or put its own words before it.
  const pieces = lines.map((line) => line.trim()).filter((line) => line.length >= LIMITS.shortestAlone);
  const password = /^[a-z][\w+.:-]{0,40}:\/\/[^:@/\s]*:([^/\s]+)@/i.exec(whole)?.[1] ?? '';
  const passwords = [password, attempt(() => decodeURIComponent(password)) ?? ''];
  const parts = [...pieces, ...passwords.filter(({ length }) => length >= LIMITS.shortestAlone)];
  const forms = [...escapedForms(whole), ...quoted(whole), lines.join('\n'), lines.join('\r\n')];
  return [...new Set([...forms, ...parts.filter((part) => !standsEverywhere(part))])];
}
