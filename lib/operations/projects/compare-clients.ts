import { setImmediate as breathe } from 'node:timers/promises';
import { ClientView } from '@/lib/operations/secrets/client-view';
import { readerOf, readIncludes } from '@/lib/operations/secrets/includes';
import { dueOf, sensitiveOf } from '@/lib/operations/secrets/versions';
import { walkNames } from '@/lib/operations/secrets/walk-names';
import { sourceSecrets } from '@/lib/operations/sources/source-secrets';
import type { GridCell } from '@/lib/pure/schemas/projects';
import { digestOf } from '@/lib/store/keyring/digests';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Store } from '@/lib/store/store';

/** A name in one client. `digest` stands for its value while it is compared, and must never leave the server. */
export interface Compared {
  cell: GridCell;
  digest?: string;
}

function describe(
  { keyring }: Store,
  view: ClientView,
  name: string,
  mayRead: boolean,
  source: string | undefined,
): Compared | undefined {
  const held = view.get(name);
  if (!held) return undefined;
  const plaintext = mayRead ? view.valuePlaintext(name) : undefined;
  const cell = {
    version: held.row.version,
    readable: 'plaintext' in held.opened,
    ...view.marksOf(held),
    ...sensitiveOf(held.row),
    ...dueOf(held.row),
    ...(source && { source }),
  };
  if (plaintext === undefined) return { cell };
  return { cell: plaintext ? cell : { ...cell, empty: true }, digest: digestOf(keyring, name, plaintext) };
}

/** Each name of these clients with what each client has for it. Values are held for one slice of one client at a time. */
export async function* compareClients(
  store: Store,
  clients: KnownClient[],
  mayRead: (client: KnownClient) => boolean,
  query: { cursor?: string; search?: string },
): AsyncGenerator<[name: string, found: (Compared | undefined)[]]> {
  const includesOf = await readIncludes(readerOf(store), clients);
  const homes = clients.flatMap((client) => [client, ...includesOf(client.id).clients]);
  const sources = new Map<string, Map<string, string>>();
  for (const { id } of clients) sources.set(id, await sourceSecrets(store.db.orm, id));
  for await (const names of walkNames(store.db.sql, homes, query)) {
    const columns: (Compared | undefined)[][] = [];
    for (const client of clients) {
      const view = ClientView.outside(store, client, includesOf(client.id).clients);
      const reads = mayRead(client);
      await (reads ? view.load(names) : view.loadWritten(names));
      columns.push(names.map((name) => describe(store, view, name, reads, sources.get(client.id)?.get(name))));
      await breathe();
    }
    for (const [at, name] of names.entries()) yield [name, columns.map((column) => column[at])];
  }
}
