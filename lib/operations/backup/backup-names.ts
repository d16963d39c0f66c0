// A backup's name carries a mark of its installation, so that Keyward removes no file but its own.
import { isInTheFuture } from '@/lib/base/time';
import { hmacText } from '@/lib/pure/crypto/hash';
import type { BackupRecord } from '@/lib/pure/schemas/backups';
import { auditKeyFor, type Keyring } from '@/lib/store/keyring/keyring';

export interface Named extends Pick<BackupRecord, 'name' | 'madeAt' | 'cause'> {
  mark: string;
  /** An envelope in it did not decrypt when it was read back. */
  flawed: boolean;
}

const CAUSES = { schedule: '', by_hand: '-by-hand', upgrade: '-before-upgrade' };
const NAME =
  /^keyward-(\d{4}-\d\d-\d\d)T(\d\d)(\d\d)(\d\d\.\d{3})Z-([0-9a-f]{8})(-by-hand|-before-upgrade)?(-flawed)?\.backup$/;

/** The first audit key outlasts every rotation and restore. */
export const markOf = (keyring: Keyring): string =>
  hmacText(auditKeyFor(keyring, 1), 'backup folder', 'hex').slice(0, 8);

export function backupName(keyring: Keyring, madeAt: Date, cause: Named['cause'], flawed = false): string {
  const time = madeAt.toISOString().replaceAll(':', '');
  return `keyward-${time}-${markOf(keyring)}${CAUSES[cause]}${flawed ? '-flawed' : ''}.backup`;
}

/** Those that Keyward has named, newest first. With `mark`, those of one installation. */
export function readNames(names: readonly string[], mark?: string): Named[] {
  return names
    .toSorted()
    .reverse()
    .flatMap((name): Named[] => {
      const [, day, hour, minute, second, found, suffix, flawed] = NAME.exec(name) ?? [];
      if (!found || (mark ?? found) !== found) return [];
      const cause = !suffix ? 'schedule' : suffix === CAUSES.by_hand ? 'by_hand' : 'upgrade';
      return [{ name, madeAt: `${day}T${hour}:${minute}:${second}Z`, cause, mark: found, flawed: Boolean(flawed) }];
    });
}

/**
 * The names to remove so that `keep` are left. `newest` stays whatever the clock says, and one that is dated in the
 * future goes first. Those made by hand beyond half of `keep` go next, or a few clicks would push out every earlier day.
 * One from before an upgrade is the way back, and neither goes nor counts.
 */
export function surplusOf(files: readonly Named[], newest: string, keep: number): string[] {
  const counted = files.filter(({ cause }) => cause !== 'upgrade');
  // It adds none that counts, so none need make room.
  if (!counted.some(({ name }) => name === newest)) return [];
  const crowding = counted.filter(({ cause }) => cause === 'by_hand').slice(Math.ceil(keep / 2));
  const rank = (file: Named): number => (isInTheFuture(new Date(file.madeAt)) ? 2 : Number(crowding.includes(file)));
  return counted
    .filter(({ name }) => name !== newest)
    .sort((one, other) => rank(one) - rank(other))
    .slice(keep - 1)
    .map(({ name }) => name);
}
