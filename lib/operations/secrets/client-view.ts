import { chunks } from '@/lib/base/async';
import { pace } from '@/lib/base/pace';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { createFiller, namesIn, type Fault, type Filled, type Written } from '@/lib/pure/template';
import type { Sql } from '@/lib/store/db/database';
import { among } from '@/lib/store/db/sql';
import type { Opened } from '@/lib/store/keyring/seal-value';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { requireIncludes } from './includes';
import {
  currentVersions,
  openFreshPlaintext,
  openVersionPlaintext,
  type CurrentVersion,
  type VersionRow,
} from './versions';

/** The version that a name means in a client. */
export interface Held<Row extends VersionRow = CurrentVersion> {
  /** The client that stores it: the one that is read, or one that it includes. */
  home: KnownClient;
  row: Row;
  opened: Opened;
  /** The next client in line that has the name too. */
  overrides?: string;
}

/** Values can be large, so they are fetched in slices. */
export const SLICE = 100;
/** Decrypting a value longer than this is a step of its own. */
const LARGE = 4096;
/** Templates within their limit, and the values in them, take less than this. A name counts as much as a short value. */
const MOST_FOLLOWED = 2 * LIMITS.templateBytes + 2 * LIMITS.importSecrets * 256;

/** It may have decrypted them already. */
export type Find<Row extends VersionRow> = (
  names: string[],
) => Promise<(Omit<Held<Row>, 'opened'> & { opened?: Opened })[]>;

/** Looks in the client, and then in its includes from the last to the first. */
function findNewest(sql: Sql, client: KnownClient, includes: KnownClient[]): Find<CurrentVersion> {
  return async (names) => {
    const found = new Map<string, Omit<Held, 'opened'>>();
    for (const home of [client, ...includes.toReversed()]) {
      for (const row of await currentVersions(sql, home.id, among('s.name', names))) {
        const winner = found.get(row.name);
        if (winner) winner.overrides ??= home.name;
        else found.set(row.name, { home, row });
      }
    }
    return [...found.values()];
  };
}

/** A client's secrets as a reader gets them: its own before the included ones, and templates filled in. */
export class ClientView<Row extends VersionRow = CurrentVersion> {
  private readonly held = new Map<string, Held<Row> | undefined>();
  private readonly filler = createFiller((name) => this.writtenPlaintext(name));
  private personal = new Map<string, string>();
  private followed = 0;
  private anyDamaged = false;

  private constructor(
    readonly client: KnownClient,
    private readonly find: Find<Row>,
    private readonly keys: Transaction | Store,
  ) {}

  /** As of one moment. */
  static async within(tx: Transaction, client: KnownClient, includes?: KnownClient[]): Promise<ClientView> {
    return new ClientView(client, findNewest(tx.sql, client, includes ?? (await requireIncludes(tx, client))), tx);
  }

  /** For lists, which hold up no writer and give out no value. */
  static outside(store: Store, client: KnownClient, includes: KnownClient[]): ClientView {
    return new ClientView(client, findNewest(store.db.sql, client, includes), store);
  }

  /** For a fetch, which has settled on its versions already, and for views that share what they find. */
  static over(keys: Transaction | Store, client: KnownClient, find: Find<VersionRow>): ClientView<VersionRow> {
    return new ClientView(client, find, keys);
  }

  /** Lays one user's personal values over the stored ones, which then count as not there. Call it before loading. */
  overlaid(plaintexts: Map<string, string>): this {
    this.personal = plaintexts;
    for (const name of plaintexts.keys()) this.held.set(name, undefined);
    return this;
  }

  private async fetch(names: string[]): Promise<void> {
    const { keys } = this;
    for (const found of await this.find(names)) {
      let opened = found.opened ?? openVersionPlaintext(keys.keyring, found.row);
      if ('problem' in opened && 'db' in keys) opened = await openFreshPlaintext(keys, found.row);
      this.put({ ...found, opened });
      if (found.row.value.length > LARGE) await pace(!('db' in keys));
    }
    if (names.length === SLICE) await pace(!('db' in keys));
  }

  /** Loads these secrets as they were written, without the parts of templates. */
  async loadWritten(names: string[]): Promise<void> {
    const unknown = names.filter((name) => !this.held.has(name));
    for (const name of unknown) this.held.set(name, undefined);
    for (const some of chunks(unknown, SLICE)) await this.fetch(some);
  }

  /** Loads these secrets, and all that their templates need. */
  async load(names: string[]): Promise<void> {
    const queue = [...names];
    const seen = new Set(names);
    for (let at = 0; at < queue.length && this.followed <= MOST_FOLLOWED;) {
      const some = queue.slice(at, at + SLICE);
      await this.loadWritten(some);
      for (const name of some) {
        const { plaintext = '', template = false } = this.writtenPlaintext(name) ?? {};
        if (template || at >= names.length) this.followed += plaintext.length;
        at++;
        const parts = template && this.followed <= MOST_FOLLOWED ? namesIn(plaintext) : [];
        for (const part of parts.filter((other) => !seen.has(other))) {
          seen.add(part);
          queue.push(part);
          this.followed += 256;
        }
      }
    }
  }

  get(name: string): Held<Row> | undefined {
    return this.held.get(name);
  }

  /** Also for reading an earlier version in the place of the newest. */
  put(held: Held<Row>): void {
    this.held.set(held.row.name, held);
    this.anyDamaged ||= 'problem' in held.opened;
  }

  /** As it was written. A value that does not decrypt counts as empty, so ask `heldFor` before you believe a result. */
  writtenPlaintext(name: string): Written | undefined {
    const own = this.personal.get(name);
    if (own !== undefined) return { plaintext: own, template: false };
    const held = this.held.get(name);
    if (!held) return undefined;
    const { opened, row } = held;
    return 'plaintext' in opened
      ? { plaintext: opened.plaintext, template: Boolean(row.template) }
      : { plaintext: '', template: false };
  }

  fillPlaintext(name: string): Filled | Fault {
    return this.followed > MOST_FOLLOWED ? { fault: 'too many', names: [name] } : this.filler(name);
  }

  /** The secrets that a template names itself. */
  partsOf(name: string): string[] {
    const filled = this.get(name)?.row.template ? this.fillPlaintext(name) : undefined;
    return filled && 'parts' in filled ? filled.parts : [];
  }

  private withParts(names: string[]): string[] {
    const all = new Set(names);
    for (const name of all) for (const part of this.partsOf(name)) all.add(part);
    return [...all];
  }

  /** These secrets, and every other whose value is part of theirs. */
  heldFor(names: string[]): Held<Row>[] {
    return this.withParts(names).flatMap((name) => this.get(name) ?? []);
  }

  /** The personal values that went into this one, or that it is. */
  personalIn(name: string): string[] {
    return this.withParts([name]).filter((part) => this.personal.has(part));
  }

  /** For comparing: the value that a reader would get, or nothing if they would get an error. */
  valuePlaintext(name: string): string | undefined {
    const filled = this.fillPlaintext(name);
    const damaged = this.anyDamaged && this.heldFor([name]).some(({ opened }) => 'problem' in opened);
    return 'fault' in filled || damaged ? undefined : filled.plaintext;
  }

  /** What sets a secret apart from a plain one of the client's own. */
  marksOf({ home, row, overrides }: Held<Row>): { template?: true; from?: string; overrides?: string } {
    const included = home.id !== this.client.id;
    return {
      ...(row.template ? { template: true } : {}),
      ...(included ? { from: home.name } : overrides && { overrides }),
    };
  }
}
