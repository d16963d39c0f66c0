// A restored installation has the original's sources, webhooks and backup folder. Until it is resumed it leaves them alone.
import { KeywardError } from '@/lib/base/errors';
import type { Pause } from '@/lib/pure/schemas/backups';
import type { Connection } from '@/lib/store/db/database';

export async function readPause({ sql }: Connection): Promise<Pause | undefined> {
  const [state] = await sql.all<{ pause: string | null }>('SELECT pause FROM state WHERE id = 1');
  return state?.pause ? (JSON.parse(state.pause) as Pause) : undefined;
}

/** `what` ends the sentence "so it …". */
export async function refuseIfPaused(db: Connection, what: string): Promise<void> {
  if (await readPause(db))
    throw new KeywardError(
      'paused',
      `Keyward is paused after a restore, so it ${what}. If it replaces the original, an admin can resume it.`,
    );
}
