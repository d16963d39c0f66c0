import fs from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { KeywardError } from '@/lib/base/errors';
import { readNames } from '@/lib/operations/backup/backup-names';
import { bareBucket, FIELDS, type Config } from '@/lib/store/config/config';
import { openBucket } from '@/lib/store/outside/bucket';

export const isInBucket = (source: string): boolean => source.startsWith('s3://');

/**
 * Downloads `s3://bucket/folder/name.backup` into a folder, or with no name the newest there. The newest of the same
 * installation comes along, so that its revocations can be carried over.
 */
export async function fetchBackup({ backup: { s3 } }: Config, source: string, into: string): Promise<string> {
  if (!s3)
    throw new KeywardError(
      'refused',
      'To read from a bucket, first give the fields of backup.s3 with "keyward config set": bucket, accessKeyId, secretAccessKey, and region or endpoint.',
    );
  const asked = source.endsWith('.backup') ? path.posix.basename(source) : undefined;
  const place = asked ? source.slice(0, -asked.length) : source;
  if (!FIELDS['backup.s3.bucket'].safeParse(place).success)
    throw new KeywardError('usage', 'Name the backup as s3://BUCKET/FOLDER/NAME.backup, or leave the name out.');
  const bucket = openBucket({ ...s3, bucket: bareBucket(place) });
  const there = readNames(await bucket.list('keyward-'));
  if (!asked && new Set(there.map(({ mark }) => mark)).size > 1)
    throw new KeywardError(
      'invalid_input',
      `${place} has the backups of several installations. Name one, such as ${there[0]?.name}.`,
    );
  const name = asked ?? there[0]?.name;
  if (!name) throw new KeywardError('not_found', `There is no backup in ${place}.`);
  const newest = there.find(({ mark }) => mark === readNames([name])[0]?.mark)?.name;
  for (const one of new Set([name, newest ?? name]))
    await bucket.get(one, (content) => pipeline(content, fs.createWriteStream(path.join(into, one), { mode: 0o600 })));
  return path.join(into, name);
}
