import { MINUTE } from '@/lib/base/time';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { clearExpiredKeys } from './short-key';

const actions = {
  'login.approve': ['approved a login from', 'approve a login'],
  'login.deny': ['denied a login from', 'deny a login'],
  'shortkey.end': ['ended the short-lived key of', 'end a short-lived key'],
  'shortkey.lend': ['lent a key to', 'lend a key'],
  'shortkey.issue': ['got a short-lived key for', 'get a short-lived key'],
} satisfies Record<string, ActionEntry>;

export const loginsKind: Kind<'shortKey' | 'deviceLogin', typeof actions> = {
  actions,
  tables: { shortKey: { discard: null }, deviceLogin: { discard: null } },
  targets: {},
  concerns: [],
  jobs: () => [{ name: 'expired keys', every: MINUTE, run: clearExpiredKeys }],
};
