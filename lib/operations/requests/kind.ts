import { MINUTE } from '@/lib/base/time';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { clearExpiredRequests } from './change-request';

const actions = {
  'request.create': ['asked someone for values of', 'ask someone for values of', 'write'],
  'request.delete': ['ended a request for', 'end a request for', 'write'],
  'request.use': ['used a request’s link for', 'use a request’s link'],
  'request.view': ['viewed requests', 'view requests', 'write', 'auditor'],
} satisfies Record<string, ActionEntry>;

export const requestsKind: Kind<'request', typeof actions> = {
  actions,
  tables: { request: { describe: (_orm, id) => Promise.resolve({ label: `The request ${id}`, link: '/proposals' }) } },
  targets: {},
  concerns: [],
  jobs: () => [{ name: 'expired requests', every: MINUTE, run: clearExpiredRequests }],
  client: { beforeChange: null, beforeDeletion: null },
};
