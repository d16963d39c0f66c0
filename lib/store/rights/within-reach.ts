import { chunks } from '@/lib/base/async';
import { EVERY_CLIENT, type Scope, scopeOf } from '@/lib/pure/access';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { SqlTime } from '@/lib/store/db/database';
import { among, anyOf, type Condition, where } from '@/lib/store/db/sql';
import { selectSigned } from '@/lib/store/keyring/signed-columns';
import type { Store } from '@/lib/store/store';
import { WITH_PROTECTED_VALUES } from './protected-reads';
import { type Reach, reaches } from './reach';
import { keepGenuine } from './signed-rows';

function whereCovered(reach: Reach): Condition {
  if (reaches(reach, EVERY_CLIENT)) return ['1 = 1'];
  const values = (pick: (scope: Scope) => string | false | null): string[] =>
    [...new Set(reach.scopes.map(pick))].filter((value): value is string => Boolean(value));
  const [inProjects, ...projects] = among(
    'c.project',
    values(({ project, environment }) => environment && project),
  );
  // No name has a slash. The projects come first, because an index has those.
  const [inPairs, ...pairs] = among(
    "concat(c.project, '/', c.environment)",
    values(({ project, environment }) => project && environment && `${project}/${environment}`),
  );
  return anyOf(
    among(
      'c.id',
      values(({ clientId }) => clientId),
    ),
    among(
      'c.project',
      values(({ project, environment }) => !environment && project),
    ),
    among(
      'c.environment',
      values(({ project, environment }) => !project && environment),
    ),
    pairs.length > 0 ? [`${inProjects} AND ${inPairs}`, ...projects, ...pairs] : [inPairs],
  );
}

/** The condition that the client called `c` is within reach, so that a list is filtered in its query. */
export function whereReached(reach: Reach): Condition {
  const [covered, ...parameters] = whereCovered(reach);
  return [reach.except ? `(${covered}) AND c.id NOT IN (${WITH_PROTECTED_VALUES})` : covered, ...parameters];
}

/** The condition that a column holds the id or name of a client within reach. None is needed for a whole reach. */
export function whereClientReached(reach: Reach, column: string, holds: 'id' | 'name'): Condition | false {
  const [reached, ...parameters] = whereReached(reach);
  return !reach.whole && [`${column} IN (SELECT c.${holds} FROM clients c WHERE ${reached})`, ...parameters];
}

/** Keeps the items whose client is within reach. After a query, that drops what only a forged label let through. */
export async function keepReached<Item>(
  store: Store,
  reach: Reach,
  items: Item[],
  clientOf: (item: Item) => string | null | undefined,
): Promise<Item[]> {
  if (reach.whole) return items;
  const names = [...new Set(items.map(clientOf))].filter((name) => typeof name === 'string');
  const reached = new Set<string | null | undefined>();
  for (const some of chunks(names, LIMITS.pageSize)) {
    const clients = await selectSigned(store.db.sql, 'client', ...where(among('r.name', some)));
    for (const client of await keepGenuine(store, 'client', clients))
      if (reaches(reach, scopeOf(client))) reached.add(client.name);
  }
  return items.filter((item) => reached.has(clientOf(item)));
}

export interface NamedClient {
  id: string;
  name: string;
  createdAt: SqlTime;
}

/** Every client within reach, by id. */
export async function clientsWithin(store: Store, reach: Reach): Promise<Map<string, NamedClient>> {
  const [conditions, parameters] = where(whereReached(reach));
  const text = `SELECT c.id, c.name, c.created_at AS "createdAt" FROM clients c ${conditions}`;
  const clients = await keepReached(
    store,
    reach,
    await store.db.sql.all<NamedClient>(text, parameters),
    ({ name }) => name,
  );
  return new Map(clients.map((client) => [client.id, client]));
}
