import { scopeOf } from '@/lib/pure/access';
import { isProduction } from '@/lib/pure/environments';
import { toPage } from '@/lib/pure/schemas/common';
import type { GridRow, ProjectGrid, ProjectRef } from '@/lib/pure/schemas/projects';
import type { NameQuery } from '@/lib/pure/schemas/secrets';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import { reaches, reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import { compareClients } from './compare-clients';
import { allowOnProject, toProjectRecord } from './list-projects';

/** The rows of a project's grid. Production is compared with the others, among the clients that the caller may read. */
export async function* walkGrid(
  store: Store,
  caller: Caller,
  clients: KnownClient[],
  query: { cursor?: string; search?: string },
): AsyncGenerator<GridRow> {
  const reach = await reachOf(store, caller, 'secret.compare');
  const production = clients.map(({ environment }) => isProduction(environment));
  for await (const [name, found] of compareClients(store, clients, (one) => reaches(reach, scopeOf(one)), query)) {
    const cells = found.map((own, at) => {
      if (!own?.digest) return own?.cell ?? null;
      const sameAs = clients
        .filter((_client, other) => production[other] !== production[at] && found[other]?.digest === own.digest)
        .map((client) => client.name);
      return sameAs.length > 0 ? { ...own.cell, sameAs } : own.cell;
    });
    yield { name, cells };
  }
}

/** Names against environments, by name. */
export async function getProject(store: Store, caller: Caller, query: ProjectRef & NameQuery): Promise<ProjectGrid> {
  const { clients } = await allowOnProject(store, caller, query.project);
  const rows: GridRow[] = [];
  for await (const row of walkGrid(store, caller, clients, query)) if (rows.push(row) > query.limit) break;
  return { ...toProjectRecord(query.project, clients), ...toPage(rows, query.limit, ({ name }) => name) };
}
