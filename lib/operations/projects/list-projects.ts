import { KeywardError } from '@/lib/base/errors';
import type { ClientRow } from '@/lib/operations/clients/client-record';
import { believed, selectClients } from '@/lib/operations/clients/list-clients';
import { scopeOf } from '@/lib/pure/access';
import { byStage } from '@/lib/pure/environments';
import { toPage, type Page, type Paging } from '@/lib/pure/schemas/common';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { ProjectRecord } from '@/lib/pure/schemas/projects';
import { containing, where } from '@/lib/store/db/sql';
import { allowListing } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { shownName } from '@/lib/store/rights/find-client';
import { reaches } from '@/lib/store/rights/reach';
import { keepGenuine } from '@/lib/store/rights/signed-rows';
import { whereReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';

export function toProjectRecord(name: string, clients: ClientRow[]): ProjectRecord {
  return { name, environments: clients.map(({ name: client, environment }) => ({ client, environment })) };
}

/** A project is the clients with its label, so the caller knows of it only through those that they may see. */
export async function listProjects(
  store: Store,
  caller: Caller,
  { cursor = '', search, limit }: Paging & { search?: string },
): Promise<Page<ProjectRecord>> {
  const reach = await allowListing(store, caller);
  const [conditions, parameters] = where(
    whereReached(reach),
    ['project > ?', cursor],
    search && ["project LIKE ? ESCAPE '!'", containing(search)],
  );
  const found = await store.db.sql.all<{ project: string }>(
    `SELECT DISTINCT project FROM clients c ${conditions} ORDER BY project LIMIT ${limit + 1}`,
    parameters,
  );
  const { items, nextCursor } = toPage(found, limit, ({ project }) => project);
  const projects: ProjectRecord[] = [];
  for (const { project } of items) {
    const rows = await selectClients(store, reach, { limit: LIMITS.environments }, ['project = ?', project]);
    const clients = await believed(store, reach, rows);
    if (clients.length > 0) projects.push(toProjectRecord(project, clients.sort(byStage)));
  }
  return { items: projects, nextCursor };
}

/** The first clients of a project that the caller may see, from development to production. */
export async function allowOnProject(
  store: Store,
  caller: Caller,
  project: string,
): Promise<{ clients: ClientRow[]; more: boolean }> {
  const reach = await allowListing(store, caller);
  const rows = await selectClients(store, reach, { limit: LIMITS.environments + 1 }, ['project = ?', project]);
  const genuine = await keepGenuine(store, 'client', rows.slice(0, LIMITS.environments));
  // What is within reach follows from the signed labels, and not from the database's word that they matched.
  const clients = genuine.filter((client) => client.project === project && reaches(reach, scopeOf(client)));
  if (clients.length === 0) throw new KeywardError('not_found', `There is no project named ${shownName(project)}.`);
  return { clients: clients.sort(byStage), more: rows.length > LIMITS.environments };
}
