'use client';

import type { ReactNode } from 'react';
import type { Feature } from '@/lib/operations/kinds';
import { useDashboard } from './dashboard-context';

export function IfInUse({ feature, children }: { feature: Feature; children: ReactNode }): ReactNode {
  return useDashboard().viewer.uses.includes(feature) && children;
}
