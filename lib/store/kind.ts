// What each kind of stored thing says of itself. Nothing here is optional, so a part that is forgotten does not compile.
import type { Bell } from '@/lib/base/async';
import type { Level } from '@/lib/pure/access';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { Orm } from '@/lib/store/db/database';
import type { Model, ModelWith, SealedKind, SignedKind } from '@/lib/store/db/models';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import type { Transaction } from './transaction';

/** What was done, what was tried when it was not, and who may beside admins: a grant of this level, and auditors. */
export type ActionEntry = [done: string, tried: string, ...may: (Level | 'auditor')[]];

export interface Concern {
  /** The same for as long as the concern lasts, whatever its title counts. */
  id: string;
  urgent: boolean;
  title: string;
  detail: string;
  action: string;
  link: string;
  /** The things that it is about. Each new one is news, and with none it never is. By default it is its own cause. */
  causes?: { id: string; name?: string }[];
}
export type Found = Concern | false | undefined | null | '';

interface SealedTable {
  /** A row whose envelope does not decrypt, as a person knows it, with the page on which to mend it. */
  describe: (orm: Orm, id: string) => Promise<{ label: string; link: string } | null>;
}

interface SignedTable {
  /** Takes away all that a forged row would give, and says what became of it. With null it is deleted. */
  discard: ((tx: Transaction, id: string) => Promise<string>) | null;
}

export interface SecretsChange {
  client: KnownClient;
  /** Every secret that it touches. */
  names: string[];
  deletions?: string[];
  /** Which of the deleted names live on under another. */
  renamings?: [from: string, to: string][];
  /** The kind on whose behalf it is made. */
  madeBy?: string;
}
/** It runs once the change is in place, and may return a warning. */
export type AfterChange = () => Promise<string | undefined>;

/** For a kind with rows that belong to a client. Either may throw to refuse. Null says that there is nothing to do. */
interface ClientHooks {
  beforeChange: ((tx: Transaction, caller: Caller, change: SecretsChange) => Promise<AfterChange | undefined>) | null;
  /** For what the schema's cascades do not do. It returns counts for the event. */
  beforeDeletion: ((tx: Transaction, caller: Caller, client: KnownClient) => Promise<Record<string, number>>) | null;
}

/** What an event's target can name, and the command menu can find. */
interface Target<Store> {
  exists: (orm: Orm, name: string) => Promise<number>;
  menu: {
    label: string;
    needs: AuditAction;
    find: (store: Store, search: string, limit: number) => Promise<{ name: string; href: string }[]>;
  } | null;
}

/** Every server runs it, so work that must be done once takes a lease. It runs again at once while it returns true. */
export interface Job<Store> {
  name: string;
  every: number;
  run: (store: Store) => Promise<unknown>;
  /** It acts on the world outside, so it does not run while the installation is paused. */
  reachesOut?: true;
  /** Ends a wait early. */
  bell?: Bell;
  /** Waits for what `run` has started and not awaited. */
  idle?: () => Promise<unknown>;
}

/** The store is a parameter only because it holds these. Use `Kind` from store.ts. */
export interface AnyKind<Store> {
  tables: Partial<Record<Model, Partial<SealedTable & SignedTable>>>;
  actions: Record<string, ActionEntry>;
  targets: Record<string, Target<Store>>;
  concerns: ((store: Store, caller: Caller) => Promise<Found[]>)[];
  jobs: (store: Store, stopping: AbortSignal) => Job<Store>[];
  client?: ClientHooks;
  /** For what one person with one .env file can do without: the rows that show that someone wants it. */
  inUse?: string;
}

/** What the columns of these models oblige a kind to say. */
export type PartsFor<Name extends Model> = {
  tables: {
    [Each in Name]: (Each extends SealedKind ? SealedTable : object) & (Each extends SignedKind ? SignedTable : object);
  };
} & ([Name & ModelWith<'clientId'>] extends [never] ? unknown : { client: ClientHooks });

/** What the kind that has a model says of it. */
export function tableOf<Store>(kinds: readonly AnyKind<Store>[], model: Model): AnyKind<Store>['tables'][Model] {
  return kinds.find(({ tables }) => model in tables)?.tables[model];
}

export interface Action {
  wording: [done: string, tried: string];
  level: Level | undefined;
  forAuditors: boolean;
}

export function actionsOf(kinds: readonly { actions: Record<string, ActionEntry> }[]): Map<string, Action> {
  const entries = kinds.flatMap(({ actions }) => Object.entries(actions));
  return new Map(
    entries.map(([action, [done, tried, ...may]]) => [
      action,
      { wording: [done, tried], level: may.find((who) => who !== 'auditor'), forAuditors: may.includes('auditor') },
    ]),
  );
}
