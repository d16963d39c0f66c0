// A backup is most needed when the database cannot be written, so its event can wait. Until then it is noted in the name
// of an empty file, which even a full disk usually takes. The name is signed, so it may lie where others can write.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { tidyAway } from '@/lib/base/leftovers';
import { hmac } from '@/lib/pure/crypto/hash';
import { auditKeyFor } from '@/lib/store/keyring/keyring';
import { OPERATOR, type Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';

export interface MadeBackup {
  createdAt: Date;
  rows: number;
}

type Signer = Pick<Store, 'keyring' | 'site'>;

/** /var/tmp outlasts the reboot that a read-only disk often needs. */
const foldersOf = ({ site }: Signer): string[] => [...new Set([site.dataDir, '/var/tmp', os.tmpdir()])];

function noteName({ keyring, site }: Signer, { createdAt, rows }: MadeBackup): string {
  const facts = `${createdAt.getTime()}.${rows}`;
  const signature = hmac(auditKeyFor(keyring, 1), `backup/${site.dataDir}/${facts}`).toString('hex').slice(0, 32);
  return `keyward-unrecorded-backup.${facts}.${signature}`;
}

export async function recordBackup(tx: Transaction, caller: Caller, made: MadeBackup, late = false): Promise<void> {
  const { createdAt, rows } = made;
  const { lastBackupAt } = await tx.orm.state.findFirstOrThrow();
  if (!late || createdAt > (lastBackupAt ?? 0)) await tx.orm.state.updateMany({ data: { lastBackupAt: createdAt } });
  tx.record(caller, { action: 'backup.create', details: { rows, madeAt: createdAt.toISOString() } });
}

/** Returns whether any folder took the note. */
export function noteUnrecordedBackup(store: Signer, made: MadeBackup): boolean {
  return foldersOf(store).some((folder) => {
    try {
      fs.writeFileSync(path.join(folder, noteName(store, made)), '', { flag: 'wx', mode: 0o600 });
      return true;
    } catch {
      return false;
    }
  });
}

function findUnrecordedBackups(store: Store): (MadeBackup & { note: string })[] {
  return foldersOf(store).flatMap((folder) => {
    let names: string[];
    try {
      names = fs.readdirSync(folder);
    } catch {
      return [];
    }
    return names.flatMap((name) => {
      const [, time, rows] = /^keyward-unrecorded-backup\.(\d+)\.(\d+)\./.exec(name) ?? [];
      const made = { createdAt: new Date(Number(time)), rows: Number(rows) };
      return time && name === noteName(store, made) ? [{ ...made, note: path.join(folder, name) }] : [];
    });
  });
}

export async function recordNotedBackups(store: Store): Promise<void> {
  for (const { note, ...made } of findUnrecordedBackups(store)) {
    await write(store, async (tx) => {
      // Another process may have come first, or the first attempt may have committed after all.
      const where = { action: 'backup.create', details: { contains: made.createdAt.toISOString() } };
      if (!(await tx.orm.auditEvent.findFirst({ where }))) await recordBackup(tx, OPERATOR, made, true);
    });
    tidyAway(note);
  }
}
