import type { Bell } from '@/lib/base/async';
import type { Log } from '@/lib/base/log';
import type { FoundSecrets } from '@/lib/pure/formats/entries';
import type { ImportChoices } from '@/lib/pure/schemas/secrets';
import type { SourceServer } from '@/lib/pure/source-url';
import type { Config } from '@/lib/store/config/config';
import type { TokenCounts } from '@/lib/store/counts/token-counts';
import type { Traffic } from '@/lib/store/counts/traffic';
import type { Database } from '@/lib/store/db/database';
import type { Model } from '@/lib/store/db/models';
import type { Keyring } from '@/lib/store/keyring/keyring';
import type { Accounts } from '@/lib/store/outside/accounts';
import type { Clock } from '@/lib/store/processes/clock';
import type { Watcher } from '@/lib/store/processes/watch-revisions';
import type { Witness } from '@/lib/store/rights/forgery';
import type { Action, AnyKind, PartsFor } from './kind';
import type { SqlTransaction } from './transaction';

/** What is left in the data directory when a plain database has been encrypted. */
export const PLAIN_BACKUP = 'keyward.db.plain-backup';

/** Where an installation's files and keys are. It holds no key, so a page may show it. */
export interface Site {
  dataDir: string;
  adminKeyFile: string;
  configFile: string | null;
  /** What an operator command needs to open this installation, ready for a shell. */
  flags: string;
  masterKeyOrigin: string;
  databaseKeyOrigin: string | null;
  databaseKeyFingerprint(): Promise<string | null>;
  /** Started with `--dev`, under the public master key. */
  dev: boolean;
}

/** One open installation. Every operation takes it, and all state in memory hangs from it, because Next bundles modules twice. */
export interface Store extends Witness {
  readonly db: Database;
  readonly config: Config;
  readonly site: Site;
  readonly log: Log;
  /** Those of lib/operations/kinds.ts, and their actions. */
  readonly kinds: readonly AnyKind<Store>[];
  readonly actions: ReadonlyMap<string, Action>;
  /** This process's row in `processes`, if it has one. */
  readonly processId: string;
  masterKey: string;
  /** As of the last write or refresh. */
  keyring: Keyring;
  keyringRevision: number;
  /** Like `write`, but calls that arrive together share one commit, and one failure fails them all. */
  readonly writeShared: (work: (tx: SqlTransaction) => void | Promise<void>) => Promise<void>;
  readonly clock: Clock;
  /** A write has found the database's disk full, and no check since has found room. */
  diskWasFull: boolean;
  readonly watcher: Watcher;
  readonly traffic: Traffic;
  readonly tokens: TokenCounts;
  /** Rung when a rotation has work, so that this process's worker need not wait for its next look. */
  readonly rotationBell: Bell;
  /** The same for a backup that someone has asked for. */
  readonly backupBell: Bell;
  /** Reads an imported file. A server does so in another process. */
  readonly readFile: (bytes: Uint8Array, choices: ImportChoices) => Promise<FoundSecrets>;
  /** The accounts of a source. It hangs here so that the dashboard's bundle holds no database driver. */
  readonly accountsAt: (server: SourceServer) => Promise<Accounts>;
}

/** The description of a kind that has these models and actions. */
export type Kind<Models extends Model, Actions> = Omit<AnyKind<Store>, 'actions' | 'tables'> &
  PartsFor<Models> & { actions: Actions };

/** For an operation whose calls share a query or a commit: `make` is called once for each store. */
export function oncePerStore<T>(make: (store: Store) => T): (store: Store) => T {
  const made = new WeakMap<Store, T>();
  return (store) => made.get(store) ?? (made.set(store, make(store)).get(store) as T);
}
