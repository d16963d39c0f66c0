import { someNames } from '@/lib/base/text';
import { continuesValue } from './wrapped';
import { isPlain, refuseAny, SHELL_SPECIAL, VARIABLE_NAME, type Pair, type Writer } from './write-lines';

interface Line {
  name: string;
  written: string;
  /** Who reads it rightly. `not a shell` may also make a shell run part of it. */
  readers: 'all' | 'some' | 'not a shell';
}

type Seen = Omit<Line, 'written'>;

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

function warningFor(lines: Seen[]): string {
  const about = (isMeant: (line: Seen) => boolean, say: (names: string) => string): string[] => {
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

export function envWriter(): Writer {
  const [lines, refused]: [Seen[], string[]] = [[], []];
  return {
    look(pair) {
      const readers = spell(pair)?.readers;
      if (readers) lines.push({ name: pair[0], readers });
      else refused.push(pair[0]);
    },
    layOut() {
      refuseAny(
        refused,
        'a .env file has no way to write a NUL character, or this mix of quotes, backslashes and line ends',
      );
      const namesFor = (aShell: boolean): string[] =>
        lines.filter(({ readers }) => aShell === (readers !== 'not a shell')).map(({ name }) => name);
      const safe = namesFor(true);
      const unsafe = namesFor(false);
      let previous = '';
      function write(pair: Pair): string {
        const [[name], written = ''] = [pair, spell(pair)?.written];
        const stops = name === unsafe[0];
        // An empty value after a long one can look like that one's last piece.
        const isMistakable = !written && continuesValue(stops ? '' : previous, `${name}=`);
        previous = written;
        return `${stops ? stopShell(name) : ''}${name}=${isMistakable ? "''" : written}\n`;
      }
      return { start: '', order: [...safe, ...unsafe], write, end: '', warning: warningFor(lines) || undefined };
    },
  };
}
