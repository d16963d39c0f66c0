import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { ignore } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { makePrivateFolder } from '@/lib/base/files';
import { findLeftovers, temporaryName, tidyAway } from '@/lib/base/leftovers';
import type { Custody } from '../custody';
import { findKey, type HeldKey } from '../find-key';
import { loadConfig } from '../open-installation';
import { fetchBackup, isInBucket } from './fetch-backup';

export async function requireMasterKey(custody: Custody): Promise<HeldKey> {
  const masterKey = await findKey(custody, 'master');
  if (masterKey) return masterKey;
  throw new KeywardError(
    'refused',
    `A restore needs the master key under which the backup was made. Give --master-key-file, or put it in ${custody.places.masterKey}.`,
  );
}

/** A private folder that goes when the work ends. One that a killed command has left goes the next time. */
export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  // /tmp is often held in memory, but in a read-only container it is all that there is.
  const onDisk = !process.env.TMPDIR && (await fs.access('/var/tmp', fs.constants.W_OK).then(() => true, ignore));
  const parent = onDisk ? '/var/tmp' : os.tmpdir();
  tidyAway(...findLeftovers(parent, 'partial', (name) => name === 'keyward-restore'));
  const folder = temporaryName(path.join(parent, 'keyward-restore'), 'partial');
  makePrivateFolder(folder);
  try {
    return await work(folder);
  } finally {
    tidyAway(folder);
  }
}

/** A file by its whole path. */
export const placeOf = (source: string): string => (isInBucket(source) ? source : path.resolve(source));

/** `source` is a file, or an address in a bucket. */
export async function withBackup<T>(
  custody: Custody,
  masterKey: HeldKey,
  source: string,
  work: (file: string) => Promise<T>,
): Promise<T> {
  if (!isInBucket(source)) return work(path.resolve(source));
  const config = await loadConfig(custody, masterKey);
  return withScratchFolder(async (folder) => work(await fetchBackup(config, source, folder)));
}
