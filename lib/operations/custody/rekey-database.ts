import { KeywardError } from '@/lib/base/errors';
import { replaceFile } from '@/lib/base/files';
import { tidyAway } from '@/lib/base/leftovers';
import { newHexKey } from '@/lib/pure/crypto/master-key';
import { replaceSqliteKey } from '@/lib/store/db/replace-sqlite';
import { OPERATOR } from '@/lib/store/rights/caller';
import { write } from '@/lib/store/write';
import type { Custody } from './custody';
import { keyFileContent, readKeyFile } from './find-key';
import { withInstallation } from './open-installation';
import { checkNewKey } from './rotate-master-key';

/** `keyward rekey-database`. The new key is staged first, so whoever opens the file next has the key, whichever it is under. */
export async function rekeyDatabase(
  custody: Custody,
  newKeyFile: string | undefined,
): Promise<{ database: string; keySource: string; todo: string[] }> {
  const { places } = custody;
  const old = await withInstallation(custody, { as: 'offline' }, ({ databaseKey, store }) => {
    if (!databaseKey)
      throw new KeywardError(
        'refused',
        `The ${store.db.description} has no database key. Only an encrypted SQLite file has one.`,
      );
    return Promise.resolve(databaseKey);
  });
  if (!old.owned && !newKeyFile) {
    throw new KeywardError(
      'usage',
      `The database key comes from ${old.origin}, which Keyward does not replace. Make a key with "openssl rand -hex 32", keep it safe, and give it with --new-key-file.`,
    );
  }
  const newKey = checkNewKey(
    newKeyFile ? (await readKeyFile(custody, 'database', newKeyFile)).text : newHexKey(),
    old.text,
  );
  const onLocked = old.owned
    ? () => replaceFile(places.nextDatabaseKey, keyFileContent(custody, newKey, old))
    : undefined;
  const onAbandoned = (): void => tidyAway(places.nextDatabaseKey);
  replaceSqliteKey(places.database, { oldKey: old.text, newKey, onLocked, onAbandoned });

  // Opening it proves the new key, and puts a staged one in place and on record.
  const reopened = old.owned
    ? custody
    : { ...custody, environment: { ...custody.environment, KEYWARD_DB_KEY: newKey } };
  await withInstallation(reopened, { as: 'command' }, async ({ store }) => {
    if (!old.owned) await write(store, (tx) => tx.record(OPERATOR, { action: 'database.rekey' }));
  });
  return {
    database: places.database,
    keySource: old.origin,
    todo: old.owned ? [] : [`Put the new database key in ${old.origin} before the next start.`],
  };
}
