'use client';

import { useLinkStatus } from 'next/link';
import type { ReactNode } from 'react';

export function LoadingBar(): ReactNode {
  return <span aria-hidden className="bg-accent-solid fixed inset-x-0 top-0 z-50 h-0.5 motion-safe:animate-pulse" />;
}

export function LinkLoading(): ReactNode {
  return useLinkStatus().pending && <LoadingBar />;
}
