import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { encrypt, newSalt } from '@/lib/pure/crypto/aes-gcm';
import { openPlaintextUnderDataKey, type Envelope } from '@/lib/pure/crypto/envelope';
import { hkdf } from '@/lib/pure/crypto/hash';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';
import { report, timed } from './report';
import { newValue } from './seed';
import type { Keyward } from './servers';
import { flawless, reads } from './throughput';

const CONTEXT = `client_secrets/${'0'.repeat(32)}/SECRET_0/1`;

function seal(key: Buffer, value: string): Envelope {
  const salt = newSalt();
  return { keyVersion: 1, salt, ...encrypt(hkdf(key, salt, 'keyward-data-v1'), value, CONTEXT) };
}

const open = (key: Buffer, envelope: Envelope): string => openPlaintextUnderDataKey(key, envelope, CONTEXT);

/** A rotation's cryptography alone, by Keyward's own functions, with no encoding and no database. */
function bareLoop(size: number): Promise<number> {
  const oldKey = randomBytes(32);
  const newKey = randomBytes(32);
  const values = Array.from({ length: size }, () => seal(oldKey, newValue()));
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
    'Rotation with verification, against its cryptography alone',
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
