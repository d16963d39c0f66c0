import { Blocks, Boxes, House, KeyRound, RefreshCw, ScrollText, Settings, Users } from 'lucide-react';
import type { Viewer } from '@/lib/doors/dashboard/viewer';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';

export interface Offer {
  href: string;
  label: string;
  /** It is shown to those who may do this somewhere. */
  needs?: AuditAction;
}

export function offeredTo<Item extends Offer>({ may }: Viewer, offers: Item[]): Item[] {
  return offers.filter(({ needs }) => !needs || may.includes(needs));
}

export const SECTIONS: (Offer & { Icon: typeof House })[] = [
  { href: '/', label: 'Overview', Icon: House },
  { href: '/clients', label: 'Clients', Icon: Boxes },
  { href: '/keys', label: 'API keys', Icon: KeyRound, needs: 'key.view' },
  { href: '/integrations', label: 'Integrations', Icon: Blocks, needs: 'server.view' },
  { href: '/audit', label: 'Audit log', Icon: ScrollText, needs: 'audit.view' },
  { href: '/users', label: 'Users', Icon: Users, needs: 'user.view' },
  { href: '/keyring', label: 'Keyring', Icon: RefreshCw, needs: 'keyring.view' },
  { href: '/settings', label: 'Settings', Icon: Settings, needs: 'server.view' },
];
