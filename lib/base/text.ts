import { withoutApiKeys } from './errors';

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? noun : nouns}`;
}

/** Text from outside, made fit to keep in a record: bounded, storable in every database, and with no API key in it. */
export function forRecord(text: string, limit: number, withoutKeys = withoutApiKeys): string {
  return withoutKeys(text.slice(0, limit + 64))
    .slice(0, limit)
    .toWellFormed()
    .replace(/\p{Cc}/gu, '\ufffd');
}

/** A word that a POSIX shell reads as exactly this text. */
export function shellWord(text: string): string {
  return /^[\w./:@-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** What `echo` or an editor adds to a value unseen. A text of several lines is expected to end in a line end. */
export function edgeDoubts(value: string): string[] {
  return [
    ...(value.startsWith('\ufeff') ? ['starts with a byte-order mark'] : []),
    ...(value.endsWith('\r') ? ['ends with a carriage return (CR)'] : []),
    ...(/^[^\n]*\n[\r\n]*$/.test(value) && value.endsWith('\n')
      ? [`ends with a line end${value.endsWith('\r\n') ? ' (CR LF)' : ''}`]
      : []),
  ];
}

/** Such a text stands all over a log, and hiding it would keep no secret. */
export const standsEverywhere = (text: string): boolean =>
  /^(?:.{0,3}|[\s{}[\](),:;"'-]*|true|false|null)$/is.test(text);

/** As many names as fit in a line or a header, and the number of the others. */
export function someNames(names: readonly string[], room = 500): string {
  let size = 0;
  const shown = names.filter((name) => (size += name.length + 2) <= room);
  return shown.join(', ') + (shown.length < names.length ? ` and ${names.length - shown.length} more` : '');
}

/** What an import does to secrets beside giving them another value. */
export function describeLosses({
  untemplated = [],
  overriding = [],
  leftOut = [],
}: Partial<Record<'untemplated' | 'overriding' | 'leftOut', string[]>>): string[] {
  return [
    untemplated.length > 0 &&
      `These templates become plain text, and no longer follow their parts: ${someNames(untemplated)}.`,
    overriding.length > 0 &&
      `These get a value of their own, and no longer follow the included one: ${someNames(overriding)}.`,
    leftOut.length > 0 &&
      `The file has your personal values for these, so they are left out. To share one, set it by itself: ${someNames(leftOut)}.`,
  ].filter((loss) => loss !== false);
}

/** What sets a secret apart from a plain one of the client's own. */
export interface Marks {
  template?: boolean;
  sensitive?: boolean;
  from?: string;
  overrides?: string;
  source?: string;
  personal?: boolean;
}

export function describeMarks({ template, sensitive, from, overrides, source, personal }: Marks): string[] {
  return [
    personal && 'you have a personal value',
    template && 'template',
    sensitive === false && 'not sensitive',
    from && `from ${from}`,
    overrides && `overrides ${overrides}`,
    source && `from the source ${source}`,
  ].filter((mark) => typeof mark === 'string');
}

/** Someone whose link has expired or has been ended cannot join. */
export function describeStatus({
  status,
  inviteExpiresAt,
}: {
  status: string;
  inviteExpiresAt: string | null;
}): string {
  if (status !== 'invited') return status;
  if (inviteExpiresAt === null) return 'link ended';
  return Date.parse(inviteExpiresAt) > Date.now() ? status : 'link expired';
}

/** What is known of a holder's programs. */
export function describeHolding({
  actor,
  running,
  behind,
  through,
}: {
  actor: string;
  running: number;
  behind: number;
  through?: { client: string; name: string };
}): string {
  if (running === 0 && through) return `through ${through.client}/${through.name}`;
  if (running === 0) return actor.startsWith('sync:') ? 'synced' : 'fetched';
  return `${running.toLocaleString('en-US')} running${behind > 0 ? `, ${behind.toLocaleString('en-US')} behind` : ''}`;
}

/** For someone who does not see every client. */
export const HIDDEN_VALUES = {
  yes: 'There are more values on this list, in clients that you cannot see. Ask an admin.',
  unknown: 'You see only the clients that you manage, and the same values may be in use in others. Ask an admin.',
  no: undefined,
};

export const NOTHING_FOUND = 'No value of a secret that you may read was found.';
export const NOT_SEARCHED =
  'Protected clients were not searched. That takes "keyward login --browser --protected", or an issued key.';
export const MORE_FOUND = 'There are more than 10,000 finds, so some are left out.';

export const sizeText = (bytes: number): string =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

export const describeLoan = ({ level, limits }: { level: string; limits: string[] }): string =>
  `at most ${level} access${limits.map((limit) => ` in ${limit}`).join(' and')}`;

/** What the approval of a proposal would do to running programs and platforms. */
export function describePrograms({
  restarting,
  keeping,
  pushing,
}: Record<'restarting' | 'keeping' | 'pushing', number>): string {
  const said = [
    restarting > 0 && `${plural(restarting, 'running program')} would restart.`,
    keeping > 0 && `${plural(keeping, 'running program')} would keep the old values until the next start.`,
    pushing > 0 && `${plural(pushing, 'sync')} would carry the change to a platform.`,
  ];
  return said.filter(Boolean).join(' ') || 'No running program is known to get these values.';
}

/** What a copy takes along around one line is no part of a credential. */
export const withoutStrayEdges = (value: string): string => (value.trim().includes('\n') ? value : value.trim());
