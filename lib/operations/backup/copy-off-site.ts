import { createReadStream } from 'node:fs';
import { unlessStopped } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { BucketSettings } from '@/lib/store/config/config';
import { openBucket } from '@/lib/store/outside/bucket';
import { SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { hashOf, ownBackups, type FoundFile } from './backup-folder';
import { markOf, readNames, surplusOf } from './backup-names';
import { isAsChecked, knownFiles } from './checked-files';

export const bucketId = ({ endpoint, bucket }: BucketSettings): string =>
  sha256Hex(`${endpoint}/${bucket}`).slice(0, 32);

/** The checked files that the bucket lacks, newest first. */
export async function findUncopied(store: Store, stopping?: AbortSignal): Promise<(FoundFile & { sha256: string })[]> {
  const { s3 } = store.config.backup;
  if (!s3) return [];
  const rows = [...(await knownFiles(store)).values()];
  const wanted = new Map(
    rows.filter((row) => isAsChecked(row) && row.copiedTo !== bucketId(s3)).map((row) => [row.id, row]),
  );
  if (wanted.size === 0) return [];
  return (await unlessStopped(ownBackups(store), stopping)).flatMap((file) => {
    const row = wanted.get(file.name);
    return row?.stamp === file.stamp ? { ...file, sha256: row.sha256 } : [];
  });
}

/** Copies each, and reads it back. Only once a whole backup has arrived do the oldest in the bucket go. */
export async function copyOffSite(store: Store, stopping?: AbortSignal): Promise<void> {
  const { s3, keep } = store.config.backup;
  const files = await findUncopied(store, stopping);
  if (!s3 || !files[0]) return;
  const bucket = openBucket(s3, stopping);
  for (const { name, path, bytes, sha256 } of files) {
    await bucket.put(name, { content: () => createReadStream(path), bytes, sha256 });
    if ((await bucket.get(name, hashOf)) !== sha256) {
      await bucket.remove(name);
      throw new KeywardError('unavailable', `The bucket ${s3.bucket} gave back other bytes than those of ${name}.`);
    }
    await write(store, async (tx) => {
      await tx.orm.backupFile.updateMany({ where: { id: name }, data: { copiedTo: bucketId(s3) } });
      tx.record(SYSTEM, { action: 'backup.copy', targetName: s3.bucket, details: { file: name } });
    });
  }
  if (files[0].flawed) return;
  const there = readNames(await bucket.list('keyward-'), markOf(store.keyring));
  for (const name of surplusOf(there, files[0].name, keep)) {
    await bucket.remove(name);
    // The folder may keep it for longer, and it must neither pass for copied nor be copied again.
    await write(store, (tx) => tx.orm.backupFile.deleteMany({ where: { id: name } }));
  }
}
