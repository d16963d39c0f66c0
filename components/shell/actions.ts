import type { Feature } from '@/lib/operations/kinds';
import { INTEGRATIONS, type Integration } from './integrations';
import type { Offer } from './sections';

export interface Action extends Offer {
  /** Other words by which people look for it. */
  words?: string;
  /** Until this is in use, or for good, the action is listed only for someone who types. */
  shownWith?: Feature | 'typing';
}

function actionFor(feature: Integration): Action {
  const { href, wish, needs, words } = INTEGRATIONS[feature];
  return { href, label: wish, needs, words, shownWith: feature };
}

export const ACTIONS: Action[] = [
  {
    href: '/clients?open=new',
    label: 'Create a client',
    needs: 'client.create',
    words: 'new application project environment',
  },
  { href: '/keys?open=issue', label: 'Issue an API key', needs: 'key.issue', words: 'new create token' },
  { href: '/keyring/rotate', label: 'Rotate the data key', needs: 'rotation.start', words: 'rotation encryption' },
  { href: '/users?open=invite', label: 'Invite a user', needs: 'user.invite', words: 'new add member team' },
  {
    href: '/?open=find',
    label: 'Find by value',
    needs: 'secret.find',
    words: 'leaked secret paste log text scan search',
  },
  { href: '/keys?open=find', label: 'Find a leaked key', needs: 'key.view', words: 'revoke' },
  { href: '/audit?outcome=refused', label: 'See what was refused', needs: 'audit.view', words: 'denied failed' },
  {
    href: '/account',
    label: 'Change your password or second factor',
    words: 'account theme sessions totp 2fa personal keys',
  },
  actionFor('trusts'),
  actionFor('upstreams'),
  actionFor('webhooks'),
  actionFor('sources'),
  actionFor('syncs'),
  {
    href: '/users#groups',
    label: 'See the groups and their access',
    needs: 'user.view',
    words: 'teams grants members permissions',
    shownWith: 'typing',
  },
  {
    href: '/settings#backups',
    label: 'See the backups',
    needs: 'server.view',
    words: 'back up restore schedule master key',
    shownWith: 'typing',
  },
  { href: '/due', label: 'See which secrets are due', words: 'dates overdue expiry certificates', shownWith: 'typing' },
  {
    href: '/replacements',
    label: 'Replace a credential',
    needs: 'replacement.view',
    words: 'replacements rotate exchange revoke',
    shownWith: 'typing',
  },
  {
    href: '/proposals',
    label: 'Review proposals',
    needs: 'proposal.view',
    words: 'approve approval protected overrides requests',
    shownWith: 'typing',
  },
  { href: '/device', label: 'Log in a command line', words: 'cli login terminal device code', shownWith: 'typing' },
];
