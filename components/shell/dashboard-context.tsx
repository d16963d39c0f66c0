'use client';

import { createContext, use, type ReactNode } from 'react';
import type { Viewer } from '@/lib/doors/dashboard/viewer';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';

/** Something that the server gives only once. */
export interface OneTimeText {
  title: string;
  description: string;
  label: string;
  text: string;
  /** Commands that use it. */
  uses?: { title: string; label: string; text: string }[];
}

interface Dashboard {
  viewer: Viewer;
  showOnce: (shown: OneTimeText) => void;
  /** Resolves to whether the user has confirmed it. */
  askWhoItIs: () => Promise<boolean>;
  /** Resolves to whether they have signed in again. */
  askToSignIn: () => Promise<boolean>;
}

export const DashboardContext = createContext<Dashboard | undefined>(undefined);

export function useDashboard(): Dashboard {
  const dashboard = use(DashboardContext);
  if (!dashboard) throw new Error('This component belongs inside the dashboard’s layout.');
  return dashboard;
}

/** A courtesy and no check: the server refuses others whatever the page shows. */
export function AdminOnly({ children }: { children: ReactNode }): ReactNode {
  return useDashboard().viewer.isAdmin && children;
}

/** Likewise, for those who may do something on at least one client. */
export function IfMay({ action, children }: { action: AuditAction; children: ReactNode }): ReactNode {
  return useDashboard().viewer.may.includes(action) && children;
}
