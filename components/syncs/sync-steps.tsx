import type { ReactNode } from 'react';
import { StepBar } from '@/components/ui/step-bar';

const STEPS = ['Connect', 'Dry run', 'Push'] as const;

export function SyncSteps({ current }: { current: (typeof STEPS)[number] }): ReactNode {
  return <StepBar steps={STEPS} current={current} />;
}
