import fs from 'node:fs';
import path from 'node:path';
import { iso } from '@/lib/base/time';
import { keyFingerprint } from '@/lib/pure/crypto/master-key';
import { liveProcesses } from '@/lib/store/processes/live-processes';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { PLAIN_BACKUP, type Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

interface KeyInfo {
  origin: string;
  fingerprint: string | null;
}

export interface Installation {
  dataDir: string;
  configFile: string | null;
  database: string;
  masterKey: KeyInfo;
  databaseKey: KeyInfo | null;
  servers: number;
  lastBackupAt: string | null;
  masterKeyBackedUpAt: string | null;
}

export async function getInstallation(store: Store, caller: Caller): Promise<Installation> {
  await allow(store, caller, 'server.view');
  const { site, db } = store;
  const [state, processes, master, database] = await Promise.all([
    db.orm.state.findFirstOrThrow(),
    liveProcesses(db),
    keyFingerprint(store.masterKey),
    site.databaseKeyFingerprint(),
  ]);
  return {
    dataDir: site.dataDir,
    configFile: site.configFile,
    database: db.description,
    masterKey: { origin: site.masterKeyOrigin, fingerprint: master },
    databaseKey: site.databaseKeyOrigin ? { origin: site.databaseKeyOrigin, fingerprint: database } : null,
    servers: processes.filter(({ kind }) => kind === 'server').length,
    lastBackupAt: iso(state.lastBackupAt),
    masterKeyBackedUpAt: iso(state.masterKeyBackedUpAt),
  };
}

export async function confirmMasterKeyBackup(store: Store, caller: Caller): Promise<void> {
  await allow(store, caller, 'masterkey.confirm');
  await write(store, async (tx) => {
    await tx.orm.state.updateMany({ data: { masterKeyBackedUpAt: tx.now } });
    tx.record(caller, { action: 'masterkey.confirm' });
  });
}

export function plainBackupWarning({ site }: Store): string | undefined {
  const file = path.join(site.dataDir, PLAIN_BACKUP);
  return fs.existsSync(file)
    ? `${file} holds your data with no real encryption. Delete it once you have checked that everything is here.`
    : undefined;
}
