import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/notice';
import type { Level } from '@/lib/pure/access';

const TONES = { list: 'neutral', read: 'good', write: 'accent', manage: 'warn' } as const;

export function LevelBadge({ level }: { level: Level }): ReactNode {
  return <Badge tone={TONES[level]}>{level}</Badge>;
}
