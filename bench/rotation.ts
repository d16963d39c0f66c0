import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';
import { report, timed } from './report';
import { newValue } from './seed';
import type { Keyward } from './servers';
import { flawless, reads } from './throughput';

type Sealed = Record<'salt' | 'iv' | 'data' | 'tag', Buffer>;

const CONTEXT = Buffer.from(`client_secrets/${'0'.repeat(32)}/SECRET_0/1`);
const derive = (key: Buffer, salt: Buffer): Buffer => Buffer.from(hkdfSync('sha256', key, salt, 'keyward-data-v1', 32));

function seal(key: Buffer, value: Buffer): Sealed {
  const [salt, iv] = [randomBytes(16), randomBytes(12)];
  const cipher = createCipheriv('aes-256-gcm', derive(key, salt), iv).setAAD(CONTEXT);
  return { salt, iv, data: Buffer.concat([cipher.update(value), cipher.final()]), tag: cipher.getAuthTag() };
}

function open(key: Buffer, { salt, iv, data, tag }: Sealed): Buffer {
  const decipher = createDecipheriv('aes-256-gcm', derive(key, salt), iv).setAAD(CONTEXT).setAuthTag(tag);
  return Buffer.concat([decipher.update(data), decipher.final()]);
}

/** A rotation's cryptography alone, with no encoding and no database. */
function bareLoop(size: number): Promise<number> {
  const [oldKey, newKey] = [randomBytes(32), randomBytes(32)];
  const values = Array.from({ length: size }, () => seal(oldKey, Buffer.from(newValue())));
  return timed(() => values.forEach((value) => open(newKey, seal(newKey, open(oldKey, value)))));
}

export async function rotate(keyward: Keyward, dryRun = false): Promise<RotationRecord> {
  let rotation = (await (await keyward.call('POST', '/rotations', { dryRun })).json()) as RotationRecord;
  while (!rotation.finishedAt) {
    await sleep(100);
    rotation = (await (await keyward.call('GET', `/rotations/${rotation.id}`)).json()) as RotationRecord;
  }
  if (rotation.state !== 'done' || rotation.processed !== keyward.seeded.size)
    throw new Error(`The rotation ended as ${JSON.stringify(rotation)}.`);
  return rotation;
}

export async function measureRotation(keyward: Keyward, targets: boolean): Promise<void> {
  const { estimatedSeconds } = await rotate(keyward, true);
  const seconds = await timed(() => rotate(keyward));
  report(
    'Rotation with verification, against a `node:crypto` loop',
    's',
    seconds,
    await bareLoop(keyward.seeded.size),
    targets ? { most: 3 } : undefined,
  );
  report('The dry run’s estimate, against that rotation', 's', estimatedSeconds ?? NaN, seconds);

  const calm = await flawless(keyward.url, reads(keyward), sleep(15_000));
  const rotating = await flawless(keyward.url, reads(keyward), rotate(keyward));
  report(
    'p99 of reads during a rotation, against without; none failed',
    'ms',
    rotating.p99,
    calm.p99,
    targets ? { most: 5 } : undefined,
  );
}
