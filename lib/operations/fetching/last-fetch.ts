// What a key has on record of a client today, so that its next fetch need only record what is new.
import { DAY } from '@/lib/base/time';
import { hmacText, sameText, sha256Hex } from '@/lib/pure/crypto/hash';
import type { Repeat } from '@/lib/store/chain/repeats';
import type { Sql } from '@/lib/store/db/database';
import { placeholders } from '@/lib/store/db/sql';
import { auditKeyFor } from '@/lib/store/keyring/keyring';
import type { SqlTransaction } from '@/lib/store/transaction';
import type { Listed } from './list-versions';

/** The events that hold a key's reads. */
export type Reads = Omit<Repeat, 'includes'>;

interface Stored {
  id: string;
  /** `Reads`, as JSON. */
  reads: string;
  /** Of those reads and the versions that they add up to. */
  proof: string;
}

export async function findLastFetches(sql: Sql, ids: string[]): Promise<Map<string, Stored>> {
  const text = `SELECT id, "reads", proof FROM last_fetches WHERE id IN (${placeholders(ids.length)})`;
  return new Map((await sql.all<Stored>(text, ids)).map((row) => [row.id, row]));
}

/** Its proofs are keyed and name the day, so that no change to the database can pass off a new value as a repeat. */
export class LastFetch {
  /** One for each version. A name that was removed for good starts again at version 1, so the id counts too. */
  private readonly marks: string[];
  private readonly names: string;

  constructor(
    private readonly tx: SqlTransaction,
    private readonly found: Map<string, Stored>,
    private readonly id: string,
    private readonly listed: Listed[],
  ) {
    this.marks = listed.map(({ row }) => `${row.version}.${row.id.slice(-8)}`);
    this.names = sha256Hex(listed.map(({ home, row }) => `${home.id}/${row.name}`).join());
  }

  private proofOf(...facts: (string | number)[]): string {
    const { seq, at } = this.tx.nextEvent();
    const signed = ['fetch', this.id, Math.floor(at / DAY), this.names, ...facts];
    return hmacText(auditKeyFor(this.tx.keyring, seq), signed.join('/'));
  }

  /** The reads that gave it just these versions. */
  same(): Reads | undefined {
    const last = this.found.get(this.id);
    const isSame = last && sameText(last.proof, this.proofOf(last.reads, this.marks.join()));
    return isSame ? (JSON.parse(last.reads) as Reads) : undefined;
  }

  /** The fetch that was recorded in full, if it had the same secrets, and the versions that are newer than it. */
  async base(): Promise<{ reads: Reads; newer: Listed[] } | undefined> {
    if (!this.found.has(this.id)) return undefined;
    const [row] = await this.tx.sql.all<{ base: string }>('SELECT base FROM last_fetches WHERE id = ?', [this.id]);
    const [proof = '', reads = '', marks = ''] = row?.base.split(' ') ?? [];
    if (!sameText(proof, this.proofOf('base', reads, marks))) return undefined;
    const before = marks.split(',');
    return { reads: JSON.parse(reads) as Reads, newer: this.listed.filter((_, at) => this.marks[at] !== before[at]) };
  }

  async save(clientId: string, events: Reads): Promise<void> {
    const { id, found, tx } = this;
    const reads = JSON.stringify(events);
    const marks = this.marks.join();
    const proof = this.proofOf(reads, marks);
    const exists = found.has(id);
    const base = events.newerUpTo ? null : [this.proofOf('base', reads, marks), reads, marks].join(' ');
    found.set(id, { id, reads, proof });
    await tx.sql.run(
      exists
        ? 'UPDATE last_fetches SET "reads" = ?, proof = ?, base = COALESCE(?, base), client_id = ? WHERE id = ?'
        : 'INSERT INTO last_fetches ("reads", proof, base, client_id, id) VALUES (?, ?, ?, ?, ?)',
      [reads, proof, base, clientId, id],
    );
  }
}
