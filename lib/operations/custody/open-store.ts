import { batched, createBell } from '@/lib/base/async';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { noteChecked } from '@/lib/operations/backup/checked-files';
import { KINDS } from '@/lib/operations/kinds';
import { newId } from '@/lib/pure/crypto/id';
import { prepareMasterSeal } from '@/lib/pure/crypto/master-key';
import { appendEvents, sealHead } from '@/lib/store/chain/chain';
import { createRefusals } from '@/lib/store/counts/refusals';
import { createTokenCounts } from '@/lib/store/counts/token-counts';
import { createTraffic } from '@/lib/store/counts/traffic';
import type { Database } from '@/lib/store/db/database';
import { migrate, migrations, pendingStatements } from '@/lib/store/db/migrate';
import { createKeyring, withOfferedKeys, type Keyring } from '@/lib/store/keyring/keyring';
import { findSealedKeyring, openKeyring, readSealedKeyring, sealKeyring } from '@/lib/store/keyring/keyring-storage';
import { actionsOf } from '@/lib/store/kind';
import { createClock } from '@/lib/store/processes/clock';
import { createWatcher } from '@/lib/store/processes/watch-revisions';
import { actorOf, SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { SqlTransaction } from '@/lib/store/transaction';
import { readState, sharingCommits, write, writeReads } from '@/lib/store/write';
import { ALL_STEPS, refuseOlderProcess, upgrade } from '@/lib/upgrades/upgrade';
import { backUpBeforeUpgrade } from './back-up-before-upgrade';

export type StoreParts = Pick<Store, 'db' | 'config' | 'site' | 'log' | 'masterKey'> & Partial<Pick<Store, 'readFile'>>;

const readHere: Store['readFile'] = async (bytes, choices) =>
  (await import('@/lib/pure/formats/read-file')).readSecretsFile(bytes, choices);

/** Of two servers that race here, the second finds the state row and leaves the first one's keyring alone. */
async function initialize(db: Database, masterKey: string, keyring: Keyring): Promise<boolean> {
  const value = sealKeyring(keyring, await prepareMasterSeal(masterKey));
  const head = { seq: 0, hmac: '', seal: sealHead(keyring, 0, ''), at: Date.now(), waiting: 0 };
  return db.transaction(async ({ orm, sql }) => {
    const insert = sql.dialect === 'mysql' ? 'INSERT IGNORE' : 'INSERT';
    const inserted = await sql.run(
      `${insert} INTO state (id, keyring_revision, audit_seq, audit_head, audit_seal, audit_at, upgrades)
       VALUES (1, 1, 0, '', '', ?, ?)
       ${sql.dialect === 'mysql' ? '' : 'ON CONFLICT DO NOTHING'}`,
      [new Date(head.at), ALL_STEPS],
    );
    if (inserted === 0) return false;
    if ((await orm.auditEvent.findFirst()) || (await orm.client.findFirst())) throw lostKeyring();
    await orm.keyring.create({ data: { id: 1, value } });
    await appendEvents(sql, keyring, head, [[actorOf(SYSTEM), { action: 'keyring.create' }]]);
    return true;
  });
}

function lostKeyring(): KeywardError {
  return new KeywardError('refused', 'The database has data but no keyring. Restore a backup; nothing was changed.');
}

async function loadKeyring({
  db,
  config,
  site,
  masterKey,
}: StoreParts): Promise<{ keyring: Keyring; revision: number }> {
  let sealed = await findSealedKeyring(db.sql);
  if (!sealed) {
    await migrate(db);
    const keyring = withOfferedKeys(createKeyring(config.encryptionKeys[0]), config.encryptionKeys);
    if (await initialize(db, masterKey, keyring)) return { keyring, revision: 1 };
    sealed = await readSealedKeyring(db.sql);
    if (!sealed) throw lostKeyring();
  }
  try {
    return { keyring: await openKeyring(masterKey, sealed.value), revision: sealed.revision };
  } catch (cause) {
    if (isKeywardError(cause, 'refused')) throw cause;
    throw new KeywardError(
      'does_not_decrypt',
      `The master key from ${site.masterKeyOrigin} does not open the keyring of the ${db.description}. Put the right key there; nothing was changed.`,
    );
  }
}

/**
 * Opens a database, or makes a new installation in an empty one. Before a migration changes anything, the keys are
 * proved and a backup is made, unless the database is only a passing copy.
 */
export async function openStore({ isCopy, ...parts }: StoreParts & { isCopy?: boolean }): Promise<Store> {
  await pendingStatements(parts.db.sql);
  const { keyring, revision } = await loadKeyring(parts);
  await refuseOlderProcess(parts.db);
  const before = { backup: undefined as Awaited<ReturnType<typeof backUpBeforeUpgrade>> };
  await migrate(parts.db, migrations, async (sql) => {
    if (!isCopy) before.backup = await backUpBeforeUpgrade({ ...parts, keyring }, sql);
  });
  const writeShared = batched(
    (works: ((tx: SqlTransaction) => unknown)[]) =>
      writeReads(store, works.length > 1, async (tx): Promise<undefined[]> => {
        for (const work of works) await work(tx);
        return [];
      }),
    sharingCommits(parts.db),
  );
  const processId = newId();
  const kinds = Object.values(KINDS);
  const store: Store = {
    ...parts,
    kinds,
    actions: actionsOf(kinds),
    processId,
    keyring,
    keyringRevision: revision,
    writeShared,
    clock: createClock((await readState(parts.db.sql)).at),
    diskWasFull: false,
    watcher: createWatcher(parts.db.sql),
    refusals: createRefusals(writeShared, parts.log),
    traffic: createTraffic((work) => write(store, work), parts.log),
    tokens: createTokenCounts({
      processId,
      commit: (work) => writeReads(store, false, ({ sql }) => work(sql)),
      batching: sharingCommits(parts.db),
      log: parts.log,
    }),
    forgeries: new Map(),
    rotationBell: createBell(),
    backupBell: createBell(),
    readFile: parts.readFile ?? readHere,
    accountsAt: async (server) => (await import('@/lib/store/outside/open-accounts')).openAccounts(server),
  };
  await upgrade(store);
  if (before.backup) await noteChecked(store, before.backup.file, before.backup.flawed);
  return store;
}
