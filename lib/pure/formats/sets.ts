import { KeywardError } from '@/lib/base/errors';
import { forRecord, someNames } from '@/lib/base/text';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { Entries } from './entries';

/** Secrets that belong together. A set is read only once it is chosen, so a fault in another one does no harm. */
export interface SecretSet {
  /** Empty if the format knows no sets. */
  name: string;
  read: (entries: Entries) => void;
}

export interface Member {
  /** The name of its set. */
  set: string;
  read: SecretSet['read'];
}

export function wholeFile(read: SecretSet['read']): SecretSet[] {
  return [{ name: '', read }];
}

export function gather(members: readonly Member[]): SecretSet[] {
  const sets = new Map<string, Member[]>();
  for (const member of members) {
    const known = sets.get(member.set);
    if (known) known.push(member);
    else sets.set(member.set, [member]);
  }
  return [...sets].map(([name, all]) => ({ name, read: (entries) => all.forEach(({ read }) => read(entries)) }));
}

const withoutSlashes = (name: string): string => name.replace(/^\/|\/$/g, '');

/** Names that are safe to show, and of which no two are the same. */
function choicesOf(sets: readonly SecretSet[]): string[] {
  const seen = new Set<string>();
  return sets.map(({ name }, index) => {
    const shown = forRecord(name, LIMITS.label) || '(none)';
    const choice = seen.has(withoutSlashes(shown)) ? `${shown} (${index + 1})` : shown;
    seen.add(withoutSlashes(choice));
    return choice;
  });
}

/** The set that was asked for, or the only one. Sets are never merged. */
export function chooseSet(sets: readonly SecretSet[], wanted: string | undefined): SecretSet | undefined {
  if (wanted === undefined && sets.length <= 1) return sets[0];
  if (!sets.some(({ name }) => name) && sets.length <= 1)
    throw new KeywardError('invalid_input', 'The file has no sets to choose from. Nothing was imported.');
  const choices = choicesOf(sets);
  const at = choices.findIndex((choice) => wanted !== undefined && withoutSlashes(choice) === withoutSlashes(wanted));
  if (sets[at]) return { read: sets[at].read, name: choices[at] ?? '' };
  throw new KeywardError(
    'invalid_input',
    `The file ${wanted === undefined ? 'holds several sets of secrets' : 'has no set of that name. It has'}: ${someNames(choices)}. Choose one with --set, or ?set= in the API. Nothing was imported.`,
    { choices: choices.slice(0, LIMITS.pageSize) },
  );
}
