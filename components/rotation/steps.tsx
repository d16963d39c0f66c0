import type { ReactNode } from 'react';
import { StepBar } from '@/components/ui/step-bar';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';

const STEPS = ['Why', 'Dry run', 'Confirm', 'Re-encrypt', 'Verify', 'Destroy the old key'] as const;
type Step = (typeof STEPS)[number];

export function stepOf({ dryRun, state, verified }: RotationRecord): Step {
  if (dryRun) return state === 'done' ? 'Confirm' : 'Dry run';
  if (state === 'done') return 'Destroy the old key';
  return state === 'verifying' || verified > 0 ? 'Verify' : 'Re-encrypt';
}

export function Steps({ current }: { current: Step }): ReactNode {
  return <StepBar steps={STEPS} current={current} />;
}
