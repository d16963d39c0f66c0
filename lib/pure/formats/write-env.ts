import { someNames } from '@/lib/base/text';
import { continuesValue } from './wrapped';
import { isPlain, SHELL_SPECIAL, spellAll, VARIABLE_NAME, type Pair } from './write-lines';

interface Line {
  name: string;
  written: string;
  /** Who reads it rightly. `not a shell` may also make a shell run part of it. */
  readers: 'all' | 'some' | 'not a shell';
}

/** The spelling that the most readers agree on, of those that both dotenv and Keyward read back exactly. */
function spell([name, value]: Pair): Line | undefined {
  // ENV and UID are common in .env files, and sourcing them runs nothing.
  const isSpecial = SHELL_SPECIAL.test(name) && name !== 'ENV' && name !== 'UID';
  const line = (written: string, readers: Line['readers']): Line => ({
    name,
    written,
    readers: isSpecial ? 'not a shell' : readers,
  });
  if (value.includes('\0')) return undefined;
  if (isPlain(value)) return line(value, 'all');
  // dotenv may take a quote after a backslash for an escaped one, and run on into the next lines.
  const mayQuote = !value.endsWith('\\');
  // Even in single quotes, python-dotenv fills in ${NAME} and makes one backslash of two.
  if (mayQuote && !/['\r]/.test(value)) return line(`'${value}'`, /\$\{|\\\\/.test(value) ? 'some' : 'all');
  if (mayQuote && !/"|\\[nr]/.test(value)) {
    const readers = /[$`]/.test(value) ? 'not a shell' : /[\\\r]/.test(value) ? 'some' : 'all';
    return line(`"${value.replaceAll('\r', '\\r')}"`, readers);
  }
  if (/^[^\s'"`#][^\r\n\u2028\u2029#]*$/.test(value) && value === value.trim()) return line(value, 'not a shell');
  return mayQuote && !/[`\r]/.test(value) ? line(`\`${value}\``, 'not a shell') : undefined;
}

/**
 * A syntax error for a shell, and for every other reader a value that the next line replaces. A bare `return` would not
 * do: Node 20's --env-file makes it part of the next name.
 */
const stopShell = (name: string): string =>
  `# A shell would misread or run the values below, so the next line stops it. For a shell, export with --format shell.\n${name}=not-for-a-shell)\n`;

function warningFor(lines: Line[]): string {
  const about = (isMeant: (line: Line) => boolean, say: (names: string) => string): string[] => {
    const names = lines.filter(isMeant).map(({ name }) => name);
    return names.length > 0 ? [say(someNames(names))] : [];
  };
  const told = [
    ...about(
      ({ readers }) => readers !== 'all',
      (names) =>
        `Not every .env reader can get the right value of ${names}, though Node's dotenv does. For any other, export in the format shell, docker, systemd or json.`,
    ),
    ...about(
      ({ readers }) => readers === 'not a shell',
      (names) =>
        `A shell that sources the file stops with an error before ${names}, so that nothing in a value is run.`,
    ),
    ...about(
      ({ name }) => !VARIABLE_NAME.test(name),
      (names) => `A shell cannot set ${names}: its names are letters, digits and _. The format json holds any name.`,
    ),
  ];
  return told.join(' ');
}

export function writeEnv(pairs: readonly Pair[]): { plaintext: string; warning?: string } {
  const lines = spellAll(
    pairs,
    spell,
    'a .env file has no way to write a NUL character, or this mix of quotes, backslashes and line ends',
  );
  const safe = lines.filter(({ readers }) => readers !== 'not a shell');
  const unsafe = lines.filter(({ readers }) => readers === 'not a shell');
  const text = (some: Line[]): string =>
    some
      .map(({ name, written }, at) => {
        // An empty value after a long one can look like that one's last piece.
        const isMistakable = !written && continuesValue(some[at - 1]?.written ?? '', `${name}=`);
        return `${name}=${isMistakable ? "''" : written}\n`;
      })
      .join('');
  const plaintext = text(safe) + (unsafe[0] ? stopShell(unsafe[0].name) + text(unsafe) : '');
  return { plaintext, warning: warningFor(lines) || undefined };
}
