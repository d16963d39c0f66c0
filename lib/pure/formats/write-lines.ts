// What the formats with one NAME=value for each secret have in common.
import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';

export type Pair = readonly [name: string, plaintext: string];

export const VARIABLE_NAME = /^[A-Za-z_]\w*$/;

/** Names that a shell will not set, or whose value it would run or evaluate. */
export const SHELL_SPECIAL =
  /^(_|BASH\w*|ENV|PROMPT_COMMAND|PS[0-4]|E?UID|PPID|SHELLOPTS|S?RANDOM|SECONDS|LINENO|HISTCMD|OPTIND|MAILCHECK|EPOCH(SECONDS|REALTIME)|GROUPS|FUNCNAME|DIRSTACK|PIPESTATUS)$/;

/** It needs no quotes for any reader. zsh takes an = at the start, or after a colon, for a command's path. */
export function isPlain(value: string): boolean {
  return /^[\p{L}\p{N}_@%+=:,./-]*$/u.test(value) && !/(^|:)=/.test(value);
}

/** A file is `start`, then what `write` gives for each name of `order` in turn, and then `end`. */
export interface Layout {
  start: string;
  order: string[];
  write: (pair: Pair) => string;
  end: string;
  /** Names secrets, never values. It is ASCII, since the API sends it as a header. */
  warning?: string;
}

/** It looks at every secret before it writes one, and keeps no value, so that a file can be larger than memory. */
export interface Writer {
  look: (pair: Pair) => void;
  /** Throws if the format cannot hold what it has seen. */
  layOut: () => Layout;
}

/** `why` says which secrets the format cannot hold. */
export function refuseAny(refused: string[], why: string): void {
  if (refused.length === 0) return;
  throw new KeywardError(
    'invalid_input',
    `This format cannot hold ${someNames(refused)}: ${why}. Export as JSON instead.`,
  );
}

/** For a format that can hold anything. `layOut` is told the names. */
export function writerFrom(layOut: (names: string[]) => Omit<Layout, 'order'>): Writer {
  const order: string[] = [];
  return { look: ([name]) => void order.push(name), layOut: () => ({ ...layOut(order), order }) };
}
