import type { Batching } from '@/lib/base/async';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import type { MasterSeal } from '@/lib/pure/crypto/master-key';
import { appendEvents, momentAfter, sealHead, type ChainHead, type Moment } from '@/lib/store/chain/chain';
import type { Actor, Happening, StoredEvent } from '@/lib/store/chain/event';
import type { Connection, Database, Sql, SqlTime } from '@/lib/store/db/database';
import { isDiskFull } from '@/lib/store/db/errors';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { openKeyring, readSealedKeyring, sealKeyring } from '@/lib/store/keyring/keyring-storage';
import { actorOf, type Caller } from '@/lib/store/rights/caller';
import { notingForgery } from '@/lib/store/rights/forgery';
import type { Store } from './store';
import type { SqlTransaction, Transaction } from './transaction';

interface State extends ChainHead {
  revision: number;
}

/** Waits until no other transaction is writing, and keeps the others out until this one ends. */
export function lockState(sql: Sql): Promise<State> {
  // On SQLite the transaction holds the whole file already.
  return readState(sql, sql.dialect === 'sqlite' ? '' : 'FOR UPDATE');
}

export async function readState(sql: Sql, suffix = ''): Promise<State> {
  const [state] = await sql.all<Omit<State, 'at'> & { at: SqlTime }>(
    `SELECT keyring_revision AS revision, audit_seq AS seq, audit_head AS hmac, audit_seal AS seal, audit_at AS at,
       COALESCE(audit_waiting, 0) AS waiting FROM state WHERE id = 1 ${suffix}`,
  );
  if (!state) throw new KeywardError('unavailable', 'Keyward’s database has lost its state row. Restore a backup.');
  return { ...state, at: Number(state.at) };
}

function remember(store: Store, keyring: Keyring, revision: number): void {
  store.keyring = keyring;
  store.keyringRevision = revision;
}

async function keyringAt(store: Store, sql: Sql, revision: number): Promise<Keyring> {
  if (revision === store.keyringRevision) return store.keyring;
  const sealed = await readSealedKeyring(sql);
  try {
    const keyring = await openKeyring(store.masterKey, sealed?.value ?? '');
    remember(store, keyring, sealed?.revision ?? revision);
    return keyring;
  } catch (cause) {
    throw new KeywardError(
      'unavailable',
      'This server’s master key no longer opens the keyring. Restart it with the current one.',
      { cause },
    );
  }
}

/** The keyring for reading outside a transaction. Call it after fetching the rows, so that it is no older than they are. */
export async function freshKeyring(store: Store): Promise<Keyring> {
  return keyringAt(store, store.db.sql, (await readState(store.db.sql)).revision);
}

/** `begin` opens the transaction. With `crowded`, more events are on their way, so these may wait in the inbox. */
async function commit<Parts extends { sql: Sql }, T>(
  store: Store,
  begin: (work: (parts: Parts) => Promise<T>) => Promise<T>,
  work: (tx: SqlTransaction & Parts) => T | Promise<T>,
  crowded?: (head: ChainHead) => boolean,
): Promise<T> {
  let committed = (): void => {};
  const transaction = begin(async (parts) => {
    const { sql } = parts;
    const state = await lockState(sql);
    const entries: [Actor, Happening][] = [];
    let head: ChainHead = state;
    let moment: Moment | undefined;
    const tx = {
      ...parts,
      now: new Date(),
      keyring: await keyringAt(store, sql, state.revision),
      head: state,
      record: (who: Caller | Actor, happening: Happening) =>
        void entries.push(['actor' in who ? who : actorOf(who), happening]),
      nextEvent() {
        moment ??= momentAfter(head);
        return { seq: head.seq + Number(moment.jumped) + entries.length + 1, at: moment.at };
      },
      continueChainAfter({ seq, hmac, at }: StoredEvent) {
        head = { ...head, seq, hmac, at, seal: sealHead(tx.keyring, seq, hmac) };
      },
      async saveKeyring(keyring: Keyring, seal: MasterSeal) {
        await sql.run('UPDATE keyring SET value = ? WHERE id = 1', [sealKeyring(keyring, seal)]);
        await sql.run('UPDATE state SET keyring_revision = ? WHERE id = 1', [state.revision + 1]);
        tx.keyring = keyring;
        committed = () => remember(store, keyring, state.revision + 1);
      },
    };
    const outcome = await work(tx);
    if (entries.length > 0) await appendEvents(sql, tx.keyring, head, entries, { moment, mayWait: crowded?.(head) });
    return outcome;
  });
  const result = await transaction.catch(async (error: unknown) => {
    store.diskWasFull ||= isDiskFull(error);
    if (isKeywardError(error, 'approval_required'))
      await store.refusals.note(...(error.cause as [Caller, Happening]), error.code);
    return notingForgery(store)(error);
  });
  committed();
  return result;
}

/**
 * The one way to write. Locking the state row first gives one writer at a time across all servers, so the audit chain
 * cannot fork, a change and its events commit together, and nothing is sealed under a key that has just been retired.
 */
export function write<T>(store: Store, work: (tx: Transaction) => T | Promise<T>): Promise<T> {
  return commit<Connection, T>(store, store.db.transaction, work);
}

/** For `batched`. A read takes a round of the event loop for each query, so those just behind it can share its commit. */
export const sharingCommits = ({ queueDeadline }: Database): Batching => ({ deadline: queueDeadline, rounds: 5 });

/** `write` for the records of reads, without Prisma. Unless they are a crowd or follow one, they are filed at once. */
export function writeReads<T>(store: Store, crowd: boolean, work: (tx: SqlTransaction) => Promise<T>): Promise<T> {
  return commit<{ sql: Sql }, T>(
    store,
    (inside) => store.db.direct.transaction((sql) => inside({ sql })),
    work,
    ({ waiting }) => crowd || waiting > 0,
  );
}

/** For a dry run that must meet every refusal of the real thing but the need for approval: does the work, and takes it back. */
export async function rehearse<T>(store: Store, work: (tx: Transaction) => Promise<T>): Promise<T> {
  let done: { result: T } | undefined;
  return write(store, async (tx) => {
    done = { result: await work(Object.assign(tx, { isRehearsal: true as const })) };
    throw new Error('A rehearsal is rolled back.');
  }).catch((error: unknown) => {
    if (done) return done.result;
    throw error;
  });
}
