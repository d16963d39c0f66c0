import { Boxes, House, KeyRound, RefreshCw, ScrollText, Settings, Users } from 'lucide-react';

export const SECTIONS = [
  { href: '/', label: 'Overview', Icon: House },
  { href: '/clients', label: 'Clients', Icon: Boxes },
  { href: '/keys', label: 'API keys', Icon: KeyRound },
  { href: '/keyring', label: 'Keyring', Icon: RefreshCw },
  { href: '/audit', label: 'Audit log', Icon: ScrollText },
  { href: '/users', label: 'Users', Icon: Users },
  { href: '/settings', label: 'Settings', Icon: Settings },
];
