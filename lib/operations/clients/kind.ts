import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { isolateClient } from './isolate-client';

const actions = {
  'client.create': ['created the client', 'create the client', 'manage'],
  'client.delete': ['deleted the client', 'delete the client', 'manage'],
  'client.include': ['changed the includes of', 'change the includes of', 'manage'],
  'client.view': ['viewed the client', 'view the client', 'list', 'auditor'],
} satisfies Record<string, ActionEntry>;

export const clientsKind: Kind<'client' | 'include', typeof actions> = {
  actions,
  tables: { client: { discard: isolateClient }, include: { discard: null } },
  targets: {},
  concerns: [],
  jobs: () => [],
  client: { beforeChange: null, beforeDeletion: null },
};
