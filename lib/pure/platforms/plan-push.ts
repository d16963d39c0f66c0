// What a push would do. It knows of values only their digests and sizes.
import { addTo } from '@/lib/base/lists';
import { matchesPattern } from '@/lib/pure/pattern';
import type { Entry, Platform, Rules } from './platform';

/** A secret that the sync has chosen. */
export interface Offered {
  name: string;
  digest: string;
  valueBytes: number;
  /** Towards the platform's `totalBytes`. */
  bytes: number;
  /** It is made of other secrets than when it was sent, so it must be sent again for their holders to show it. */
  hasOtherParts?: boolean;
  /** Why Keyward itself does not send it. */
  withheld?: Pick<LeftOut, 'why' | 'reason'>;
}

/** A line of the ledger. */
export interface Written {
  name: string;
  digest: string | null;
  stamp: string | null;
  doubtUntil: Date | null;
}

export interface LeftOut {
  /** An admin can accept a conflict or a name that does not suit. The others must be mended. */
  why: 'conflict' | 'name' | 'value' | 'altered';
  reason: string;
  names: string[];
}

export interface Step {
  name: string;
  /** The name on the platform. */
  key: string;
  does: 'added' | 'changed' | 'deleted';
}

export interface Plan {
  steps: Step[];
  leftOut: LeftOut[];
  /** Chosen names under which the platform has a value that this sync did not write. */
  unknown: Omit<Step, 'does'>[];
  /** Lines of the ledger whose copies are gone. */
  gone: Omit<Step, 'does'>[];
}

interface Scene {
  offered: Offered[];
  /** Both by the name on the platform. Their stamps can be compared. */
  there: Map<string, Entry>;
  ledger: Map<string, Written>;
  /** Given only when an admin asks, who thereby also agrees to undo what others have done to the sync's own copies. */
  overwrite?: string[];
}

export const keyOf = ({ capitals }: Rules, name: string): string => (capitals ? name.toUpperCase() : name);

/** A pattern that starts with `!` leaves names out. With only such ones, all others are chosen. */
export function isChosen(patterns: string[], name: string): boolean {
  const wanted = patterns.filter((pattern) => !pattern.startsWith('!'));
  if (patterns.some((pattern) => pattern.startsWith('!') && matchesPattern(pattern.slice(1), name))) return false;
  return wanted.length === 0 || wanted.some((pattern) => matchesPattern(pattern, name));
}

const kibibytes = (bytes = 0): string => `${Math.round(bytes / 1024)} KiB`;

export function planPush(
  { name: platform, rules }: Pick<Platform, 'name' | 'rules'>,
  { offered, there, ledger, overwrite }: Scene,
): Plan {
  const plan: Plan = { steps: [], leftOut: [], unknown: [], gone: [] };
  function leaveOut(name: string, why: LeftOut['why'], reason: string): void {
    const group = plan.leftOut.find((one) => one.why === why && one.reason === reason);
    if (group) group.names.push(name);
    else plan.leftOut.push({ why, reason, names: [name] });
  }

  const now = new Date();
  const claims = new Map<string, Offered[]>();
  for (const one of offered) addTo(claims, keyOf(rules, one.name), one);
  const deleted = new Set<string>();
  for (const [key, { name, doubtUntil }] of ledger) {
    const isThere = there.has(key) && !there.get(key)?.blocked;
    if (!isThere && !(doubtUntil && doubtUntil > now)) plan.gone.push({ name, key });
    if (!isThere || claims.has(key)) continue;
    plan.steps.push({ name, key, does: 'deleted' });
    deleted.add(key);
  }

  /** Of names that differ only in letter case, a copy stays with the one that it was made from. */
  function winnerOf(key: string, rivals: Offered[]): Offered | undefined {
    const named = (wanted?: string): Offered | undefined => rivals.find(({ name }) => name === wanted);
    const winner = rivals.length === 1 ? rivals[0] : (named(ledger.get(key)?.name) ?? named(key));
    for (const { name } of rivals.filter((rival) => rival !== winner))
      leaveOut(name, 'name', `${platform} does not tell it from another name that differs only in letter case.`);
    return winner;
  }

  const taken = new Set(overwrite?.map((name) => keyOf(rules, name)));
  const sendable: { key: string; secret: Offered; does?: Step['does'] }[] = [];
  for (const [key, rivals] of claims) {
    const secret = winnerOf(key, rivals);
    if (!secret) continue;
    const { name, digest, withheld, valueBytes } = secret;
    const entry = there.get(key);
    const written = entry && !entry.blocked ? ledger.get(key) : undefined;
    const isAltered = written !== undefined && written.stamp !== null && written.stamp !== entry?.stamp;
    const isDoubted = Boolean(written?.doubtUntil && written.doubtUntil <= now);
    const isSame = written?.digest === digest && written.name === name && !isDoubted && !secret.hasOtherParts;
    const refusal = rules.refuses(name) || entry?.blocked;
    if (entry && (!written || isAltered)) plan.unknown.push({ name, key });

    if (refusal) leaveOut(name, 'name', `${platform} ${refusal}.`);
    else if (withheld) leaveOut(name, written ? 'value' : withheld.why, withheld.reason);
    else if (valueBytes > rules.valueBytes)
      leaveOut(name, 'value', `The value is over ${kibibytes(rules.valueBytes)}, the limit of ${platform}.`);
    else if (entry && !written && !taken.has(key))
      leaveOut(name, 'conflict', `It is on ${platform} already, and this sync did not write it.`);
    else if (isSame && isAltered && !overwrite && !written.doubtUntil)
      leaveOut(name, 'altered', `It may have been changed on ${platform} since this sync wrote it.`);
    else if (isSame && !(isAltered && overwrite)) sendable.push({ key, secret });
    else sendable.push({ key, secret, does: entry ? 'changed' : 'added' });
  }

  // What is there has the first right to the room.
  const staying = [...there].filter(([key]) => !deleted.has(key)).map(([, entry]) => entry);
  let count = staying.filter(({ uncounted }) => !uncounted).length;
  let bytes = staying.reduce((sum, entry) => sum + (entry.bytes ?? 0), 0);
  for (const turn of [undefined, 'changed', 'added'])
    for (const { key, secret, does } of sendable.filter((one) => one.does === turn)) {
      const { name } = secret;
      const more = secret.bytes - (there.get(key)?.bytes ?? 0);
      if (does === 'added' && count >= rules.count)
        leaveOut(name, 'value', `${platform} takes at most ${rules.count.toLocaleString('en-US')} names there.`);
      else if (does && more > 0 && bytes + more > (rules.totalBytes ?? Infinity))
        leaveOut(
          name,
          'value',
          `${platform} takes at most ${kibibytes(rules.totalBytes)} of names and values together.`,
        );
      else {
        bytes += more;
        if (does === 'added') count++;
        if (does) plan.steps.push({ name, key, does });
      }
    }

  // A changed value may be urgent, and a deletion makes room for what is added.
  const order = ['changed', 'deleted', 'added'];
  plan.steps.sort((one, other) => order.indexOf(one.does) - order.indexOf(other.does));
  return plan;
}
