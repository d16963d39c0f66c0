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

/** `spell` gives nothing for a secret that the format cannot hold, and `why` says which those are. */
export function spellAll<Line>(pairs: readonly Pair[], spell: (pair: Pair) => Line | undefined, why: string): Line[] {
  const lines = pairs.map(spell);
  const refused = pairs.filter((_, at) => lines[at] === undefined).map(([name]) => name);
  if (refused.length === 0) return lines as Line[];
  throw new KeywardError(
    'invalid_input',
    `This format cannot hold ${someNames(refused)}: ${why}. Export as JSON instead.`,
  );
}
