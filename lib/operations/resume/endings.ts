// A restore brings back access that was ended after the backup. These are the events that tell of it.
import type { Pause } from '@/lib/pure/schemas/backups';
import type { StoredEvent } from '@/lib/store/chain/event';

export const ENDING_ACTIONS = [
  'key.revoke',
  'key.reissue',
  'key.update',
  'user.disable',
  'user.enable',
  'user.role',
  'user.password',
  'user.reset',
  'user.secondfactor',
  'grant.delete',
  'group.update',
  'group.delete',
  'trust.update',
  'trust.delete',
  'sync.update',
  'sync.delete',
  'client.protect',
  'client.unprotect',
  'proposal.reject',
  'proposal.withdraw',
] as const;

export type Ending = Pick<StoredEvent, 'seq' | 'at' | 'action' | 'target' | 'details'>;

/** What a restore has learnt of the time after its backup. */
export interface Newer extends Pick<Pause, 'newer' | 'unread'> {
  knownUpTo: number;
  /** Oldest first. */
  endings: Ending[];
}

export function endingsAmong(
  events: readonly (Ending & Pick<StoredEvent, 'outcome'>)[],
  head: { seq: number; at: number },
): Ending[] {
  return (
    events
      .filter(({ action, outcome }) => outcome === 'success' && ENDING_ACTIONS.some((ending) => ending === action))
      // An earlier restore gives numbers out again, and a clock can go back.
      .filter(({ seq, at }) => seq > head.seq || at > head.at)
      .map(({ seq, at, action, target, details }) => ({ seq, at, action, target, details }))
  );
}
