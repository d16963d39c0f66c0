import type { MasterSeal } from '@/lib/pure/crypto/master-key';
import type { ChainHead } from '@/lib/store/chain/chain';
import type { Actor, Happening, StoredEvent } from '@/lib/store/chain/event';
import type { Connection, Sql } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import type { Caller } from '@/lib/store/rights/caller';

export interface SqlTransaction {
  readonly sql: Sql;
  readonly now: Date;
  /** The keyring as stored. No other server can change it before this transaction ends. */
  readonly keyring: Keyring;
  /** The chain's head before this transaction's events. */
  readonly head: ChainHead;
  /** An `Actor` is someone who did their part earlier, such as a proposer. */
  record(who: Caller | Actor, happening: Happening): void;
  /** The number and time that the next event will have. */
  nextEvent(): { seq: number; at: number };
  saveKeyring(keyring: Keyring, seal: MasterSeal): Promise<void>;
  /** For a repair: this transaction's events follow that one, which lies past the head. */
  continueChainAfter(event: StoredEvent): void;
}

/** A rehearsal will be taken back. */
export type Transaction = SqlTransaction & Connection & { readonly isRehearsal?: true };
