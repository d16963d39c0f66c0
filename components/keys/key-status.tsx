import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/notice';
import type { KeyRecord } from '@/lib/pure/schemas/keys';

const TONES = { active: 'good', expired: 'warn', revoked: 'neutral' } as const;

export function KeyStatus({ status }: Pick<KeyRecord, 'status'>): ReactNode {
  return <Badge tone={TONES[status]}>{status}</Badge>;
}
