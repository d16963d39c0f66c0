'use client';

import { createContext, use, type ReactNode } from 'react';
import type { Actions } from './actions';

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

export interface Dashboard extends Actions {
  viewer: Viewer;
  showOnce: (shown: OneTimeText) => void;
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
