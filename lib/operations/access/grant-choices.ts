import { listClientNames } from '@/lib/operations/clients/list-clients';
import { listKeys } from '@/lib/operations/keys/list-keys';
import { EVERY_CLIENT, type Labels } from '@/lib/pure/access';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reaches } from '@/lib/store/rights/reach';
import { keepReached, whereReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';

const MOST_SUGGESTED = 200;

/** Names for a form to suggest. Any other may be typed. */
export interface ScopeChoices {
  clients: string[];
  /** Each pair that some client has. */
  labels: Labels[];
  /** There are more pairs than these. */
  moreLabels: boolean;
  /** Whether the caller manages more than single clients, and whether all. */
  byLabels: boolean;
  everyClient: boolean;
}

export async function listScopeChoices(store: Store, caller: Caller): Promise<ScopeChoices> {
  const reach = await allowSomewhere(store, caller, 'grant.create');
  const [reached, ...parameters] = whereReached(reach);
  const labels = await store.db.sql.all<Labels>(
    `SELECT DISTINCT c.project, c.environment FROM clients c WHERE (${reached}) ORDER BY 1, 2 LIMIT ${LIMITS.pageSize}`,
    parameters,
  );
  return {
    clients: await listClientNames(store, caller, 'grant.create'),
    labels,
    moreLabels: labels.length === LIMITS.pageSize,
    byLabels: reach.scopes.some(({ clientId }) => clientId === null),
    everyClient: reaches(reach, EVERY_CLIENT),
  };
}

/** Those to whom a manager can give access: pairs of a subject and its name. */
export async function listSubjectChoices(store: Store, caller: Caller): Promise<[string, string][]> {
  const reach = await allowSomewhere(store, caller, 'grant.create');
  const { orm } = store.db;
  const users = await orm.user.findMany({
    where: { role: { not: 'admin' }, disabledAt: null },
    orderBy: { email: 'asc' },
  });
  const groups = await orm.group.findMany({ orderBy: { name: 'asc' } });
  const trusts = await orm.trust.findMany({ select: { id: true, name: true }, orderBy: { name: 'asc' } });
  const { items } = await listKeys(store, caller, { status: 'active', tier: 'client', limit: MOST_SUGGESTED });
  const keys = await keepReached(store, reach, items, ({ client }) => client);
  return [
    ...groups.map(({ name }): [string, string] => [`group:${name}`, `Group: ${name}`]),
    ...users.map(({ email, name }): [string, string] => [`user:${email}`, `${name} (${email})`]),
    ...trusts.map(({ id, name }): [string, string] => [`trust:${id}`, `Trust: ${name}`]),
    ...keys.map(({ id, label, fingerprint }): [string, string] => [`key:${id}`, `Key: ${label} (${fingerprint})`]),
  ];
}
