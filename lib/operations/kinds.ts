import { accessKind } from '@/lib/operations/access/kind';
import { auditKind } from '@/lib/operations/audit/kind';
import { backupKind } from '@/lib/operations/backup/kind';
import { checklistsKind } from '@/lib/operations/checklists/kind';
import { clientsKind } from '@/lib/operations/clients/kind';
import { holdersKind } from '@/lib/operations/holders/kind';
import { instancesKind } from '@/lib/operations/instances/kind';
import { keysKind } from '@/lib/operations/keys/kind';
import { loginsKind } from '@/lib/operations/logins/kind';
import { overviewKind } from '@/lib/operations/overview/kind';
import { personalKind } from '@/lib/operations/personal/kind';
import { projectsKind } from '@/lib/operations/projects/kind';
import { proposalsKind } from '@/lib/operations/proposals/kind';
import { protectionKind } from '@/lib/operations/protection/kind';
import { replacementsKind } from '@/lib/operations/replacements/kind';
import { requestsKind } from '@/lib/operations/requests/kind';
import { rotationKind } from '@/lib/operations/rotation/kind';
import { secretsKind } from '@/lib/operations/secrets/kind';
import { sourcesKind } from '@/lib/operations/sources/kind';
import { syncsKind } from '@/lib/operations/syncs/kind';
import { trustsKind } from '@/lib/operations/trusts/kind';
import { upstreamsKind } from '@/lib/operations/upstreams/kind';
import { usersKind } from '@/lib/operations/users/kind';
import { valuesKind } from '@/lib/operations/values/kind';
import { webhooksKind } from '@/lib/operations/webhooks/kind';
import type { Model } from '@/lib/store/db/models';

/** Everything that Keyward stores. Concerns and the command menu keep this order. */
export const KINDS = {
  users: usersKind,
  access: accessKind,
  logins: loginsKind,
  trusts: trustsKind,
  upstreams: upstreamsKind,
  rotation: rotationKind,
  sources: sourcesKind,
  syncs: syncsKind,
  replacements: replacementsKind,
  protection: protectionKind,
  proposals: proposalsKind,
  requests: requestsKind,
  projects: projectsKind,
  clients: clientsKind,
  secrets: secretsKind,
  personal: personalKind,
  values: valuesKind,
  keys: keysKind,
  holders: holdersKind,
  checklists: checklistsKind,
  instances: instancesKind,
  audit: auditKind,
  webhooks: webhooksKind,
  backup: backupKind,
  overview: overviewKind,
};

type Kinds = typeof KINDS;
type KeysOf<Part extends 'actions' | 'tables'> = { [Name in keyof Kinds]: keyof Kinds[Name][Part] }[keyof Kinds];
type None<Left extends never> = Left;

/** @public A model of the schema that no kind describes is an error here. */
export type Undescribed = None<Exclude<Model, KeysOf<'tables'>>>;

/** What stays out of sight until it is in use. */
export type Feature = { [Name in keyof Kinds]: Kinds[Name] extends { inUse: string } ? Name : never }[keyof Kinds];

declare module '@/lib/pure/schemas/audit-actions' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface KnownActions extends Record<KeysOf<'actions'>, true> {}
}
