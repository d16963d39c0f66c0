import path from 'node:path';
import { KeywardError } from '@/lib/base/errors';
import { backupFolder, namesIn } from '@/lib/operations/backup/backup-folder';
import { opensWith } from '@/lib/operations/backup/backup-file';
import { readNames } from '@/lib/operations/backup/backup-names';
import { parseConfig } from '@/lib/store/config/config-file';
import { explainToOperator } from '@/lib/store/db/errors';
import type { Store } from '@/lib/store/store';
import type { Custody } from '../custody';
import { checkContents, type Check } from '../doctor';
import type { HeldKey } from '../find-key';
import { loadConfig, withInstallation } from '../open-installation';
import { placesIn } from '../places';
import { restoreFile, type Choices } from './restore-installation';
import { requireMasterKey, withBackup, withScratchFolder } from './with-backup';

export interface Drill {
  ok: boolean;
  file: string;
  madeAt: string | null;
  seconds: number;
  checks: Check[];
  holds: Record<'clients' | 'secrets' | 'keys' | 'users', number> | null;
}

/** In a folder that installations share, the newest that this key opens. */
async function newestBackup(custody: Custody, masterKey: HeldKey): Promise<string> {
  const folder = backupFolder({ config: await loadConfig(custody, masterKey), site: custody.places });
  const found = readNames(await namesIn(folder));
  const newest = found.filter(({ mark }, at) => found.findIndex((other) => other.mark === mark) === at);
  for (const file of newest.map(({ name }) => path.join(folder, name)))
    if (newest.length === 1 || (await opensWith(file, masterKey.text))) return file;
  throw new KeywardError('not_found', `${folder} has no backup of this installation. Name a file.`);
}

/** Nothing of the real one but its master key, so that a drill can reach no database server, folder or bucket. */
function scratchCustody(custody: Custody, folder: string, masterKey: HeldKey): Custody {
  return {
    ...custody,
    places: placesIn(folder),
    dockerSecrets: folder,
    options: {},
    configFile: parseConfig(path.join(folder, 'keyward.json'), ''),
    environment: { KEYWARD_MASTER_KEY: masterKey.text },
  };
}

async function count({ db: { orm } }: Store): Promise<Drill['holds']> {
  return {
    clients: await orm.client.count(),
    secrets: await orm.secret.count({ where: { deletedAt: null } }),
    keys: await orm.apiKey.count({ where: { revokedAt: null } }),
    users: await orm.user.count({ where: { disabledAt: null } }),
  };
}

async function tryRestore(
  scratch: Custody,
  file: string,
  masterKey: HeldKey,
  onProgress: Choices['onProgress'],
): Promise<Pick<Drill, 'madeAt' | 'checks' | 'holds'>> {
  try {
    const { rows, restore } = await restoreFile(scratch, { file, masterKey, newer: false, onProgress, onBegin() {} });
    const restored: Check = { name: 'Restore', status: 'ok', message: `All ${rows.toLocaleString('en-US')} rows.` };
    return await withInstallation(scratch, { as: 'command', masterKey }, async ({ store }) => ({
      madeAt: restore?.backupMadeAt ?? null,
      checks: [restored, ...(await checkContents(store))],
      holds: await count(store),
    }));
  } catch (error) {
    const failed: Check = { name: 'Restore', status: 'failed', message: explainToOperator(error) };
    return { madeAt: null, checks: [failed], holds: null };
  }
}

/** `keyward drill`: a real restore into a temporary folder, every check of its contents, and then no trace. */
export async function drill(
  custody: Custody,
  named: string | undefined,
  onProgress?: Choices['onProgress'],
): Promise<Drill> {
  const masterKey = await requireMasterKey(custody);
  const source = named ?? (await newestBackup(custody, masterKey));
  const start = performance.now();
  return withBackup(custody, masterKey, source, (file) =>
    withScratchFolder(async (folder) => {
      const found = await tryRestore(scratchCustody(custody, folder, masterKey), file, masterKey, onProgress);
      const ok = found.checks.every(({ status }) => status !== 'failed');
      return { ok, file: path.basename(file), seconds: Math.round((performance.now() - start) / 100) / 10, ...found };
    }),
  );
}
