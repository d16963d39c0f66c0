'use client';

import { createContext, use, type ReactNode } from 'react';
import { useNeedsApproval } from '@/components/proposals/approval';
import { includesLevel, type Level } from '@/lib/pure/access';

interface Rights {
  level: Level | undefined;
  seesHistory: boolean;
  /** The names of the viewer's personal values, where those are offered. */
  personal?: string[];
}

const RightsContext = createContext<Rights>({ level: undefined, seesHistory: false });

/** Tells a client's page what the viewer may do there. A courtesy and no check: the server decides again. */
export function ClientRights({ children, ...rights }: Rights & { children: ReactNode }): ReactNode {
  return <RightsContext value={rights}>{children}</RightsContext>;
}

export function useClientRights(): Rights & { may: (level: Level) => boolean } {
  const rights = use(RightsContext);
  return { ...rights, may: (level) => includesLevel(rights.level, level) };
}

export function Needs({ level, children }: { level: Level; children: ReactNode }): ReactNode {
  return useClientRights().may(level) && children;
}

/** For what changes secrets: whoever cannot write may still propose. */
export function IfEditable({ client, children }: { client: string; children: ReactNode }): ReactNode {
  const [writes, proposes] = [useClientRights().may('write'), useNeedsApproval()(client)];
  return (writes || proposes) && children;
}
