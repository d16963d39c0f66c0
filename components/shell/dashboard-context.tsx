'use client';

import { createContext, use, type ReactNode } from 'react';

export interface Viewer {
  name: string;
  email: string;
  isAdmin: boolean;
  /** What Keyward itself can ask for to confirm that it is them. */
  proof: 'password' | 'code' | undefined;
  /** They came from an identity provider that cannot confirm it. */
  unproven: boolean;
}

/** Something that the server gives only once. */
export interface OneTimeText {
  title: string;
  description: string;
  label: string;
  text: string;
  /** A command that uses it. */
  command?: string;
}

interface Dashboard {
  viewer: Viewer;
  showOnce: (shown: OneTimeText) => void;
  /** Resolves to whether the user has confirmed it. */
  askWhoItIs: () => Promise<boolean>;
}

export const DashboardContext = createContext<Dashboard | undefined>(undefined);

export function useDashboard(): Dashboard {
  const dashboard = use(DashboardContext);
  if (!dashboard) throw new Error('This component belongs inside the dashboard’s layout.');
  return dashboard;
}

/** A courtesy and no check: the server refuses an auditor whatever the page shows. */
export function AdminOnly({ children }: { children: ReactNode }): ReactNode {
  return useDashboard().viewer.isAdmin && children;
}
