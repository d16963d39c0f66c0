import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { aboutOverrides } from './overrides';

const actions = {
  'client.override': ['overrode the protection of', 'override the protection of'],
  'client.protect': ['protected', 'protect'],
  'client.unprotect': ['ended the protection of', 'end the protection of'],
  'override.see': ['has seen an override in', 'mark an override as seen'],
  'override.view': ['viewed overrides', 'view overrides', 'auditor'],
} satisfies Record<string, ActionEntry>;

export const protectionKind: Kind<'override', typeof actions> = {
  actions,
  tables: { override: {} },
  targets: {},
  concerns: [aboutOverrides],
  jobs: () => [],
};
