import type { ReactNode } from 'react';
import { Notice, type Tone } from '@/components/ui/notice';
import { plural } from '@/lib/base/text';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';
import { ExposureNotice } from './exposure-notice';
import { RollBack } from './roll-back';

function summary(rotation: RotationRecord): [Tone, string] {
  const { state, dryRun, cancelled, fromVersion, toVersion, processed, total, verified, unreadableCount } = rotation;
  const readBack = `${plural(verified - unreadableCount, 'envelope')} read back and decrypted`;
  if (dryRun)
    return [
      'neutral',
      `This dry run was cancelled after ${processed.toLocaleString('en-US')} of ${plural(total, 'envelope')}. It changed nothing, and says nothing of the rest.`,
    ];
  if (cancelled) return ['neutral', 'This run was ended by “keyward rotate-key”, which re-encrypted everything.'];
  if (state === 'rolled_back') return ['neutral', `Rolled back to v${fromVersion}: ${readBack}.`];
  if (state === 'done')
    return [
      'good',
      `Rotated to v${toVersion} and verified: ${readBack}${unreadableCount > 0 ? `, ${unreadableCount} skipped` : ''}.`,
    ];
  return [
    'bad',
    `The rotation failed, because ${plural(unreadableCount, 'value')} did not decrypt. Everything else is under v${toVersion} and readable.`,
  ];
}

export function Outcome({ rotation, canRollBack }: { rotation: RotationRecord; canRollBack: boolean }): ReactNode {
  const [tone, text] = summary(rotation);
  return (
    <>
      <Notice tone={tone} action={canRollBack && <RollBack rotation={rotation} />}>
        {text}
      </Notice>
      {rotation.reason === 'data_key_exposed' && <ExposureNotice />}
    </>
  );
}
