// What cannot be undone must not happen early because the clock has jumped ahead.
import { DAY, SECOND } from '@/lib/base/time';

/** A smaller step is the clock being kept right. */
const SLACK = 10 * SECOND;
/** A clock that stays where it has jumped to for this long is taken to be right. */
const BELIEVED_AFTER = DAY;

/** Time that the clock says has passed, and that this process did not see pass. */
interface Gap {
  from: number;
  length: number;
  noticed: number;
}

export interface Clock {
  /** How much of the time since then may not have passed at all. Add it to a deadline that was counted from then. */
  unseenSince(time: Date | number): number;
  /** The time now, less all that may not have passed. */
  earliestNow(): number;
}

const ticks = (): number => Number(process.hrtime.bigint() / 1_000_000n);

/** A start cannot tell a wrong clock from a long stop, so the time since the last event is a gap too. */
export function createClock(lastEventAt: number): Clock {
  let gaps: Gap[] = [];
  let last = { wall: lastEventAt, ticks: ticks() };

  function look(): Gap[] {
    const now = { wall: Date.now(), ticks: ticks() };
    const expected = last.wall + now.ticks - last.ticks;
    const step = now.wall - expected;
    if (step > SLACK) gaps.push({ from: expected, length: step, noticed: now.ticks });
    // A step back takes back the latest steps ahead.
    let back = step < -SLACK ? -step : 0;
    for (const gap of gaps.toReversed()) {
      const taken = Math.min(back, gap.length);
      gap.length -= taken;
      back -= taken;
    }
    last = now;
    return (gaps = gaps.filter(({ length, noticed }) => length > SLACK && now.ticks - noticed < BELIEVED_AFTER));
  }

  function unseenSince(time: Date | number): number {
    const later = look().filter(({ from, length }) => Number(time) < from + length - SLACK);
    return later.reduce((sum, { length }) => sum + length, 0);
  }

  look();
  return { unseenSince, earliestNow: () => Date.now() - unseenSince(0) };
}
