import { chunks } from '@/lib/base/async';
import { addTo } from '@/lib/base/lists';
import { includesOf, type Reader, readIncludes } from '@/lib/operations/secrets/includes';
import type { Secret } from '@/lib/store/db/database';
import { among, type List, selectAmong } from '@/lib/store/db/sql';
import { unknownDigest } from '@/lib/store/keyring/digests';
import { fillingsWith, IN_FORCE } from './fillings';

/** What a name means in a client now. */
export interface InForce {
  /** The client that stores it. */
  homeId: string;
  /** Of a template, that of what it gives. */
  digest: string;
}

/** What a reader of each of these clients would get, under all its names or these. It decrypts nothing. */
export async function digestsNow(
  reader: Reader,
  clients: { id: string }[],
  names?: string[],
): Promise<(clientId: string) => Map<string, InForce>> {
  const included = await readIncludes(reader, clients);
  const homesOf = (id: string): string[] => [...included(id).clients.map((home) => home.id), id];
  const homes: List = ['client_id', [...new Set(clients.flatMap(({ id }) => homesOf(id)))]];
  const stored = new Map<string, { name: string; digest: string | null }[]>();
  const filled = new Map<string, string>();
  for (const only of names ? chunks(names, 500).map((some) => [among('name', some)]) : [[]]) {
    const start = 'SELECT client_id AS "clientId", name, digest FROM secrets';
    type Row = Pick<Secret, 'clientId' | 'name' | 'digest'>;
    for (const row of await selectAmong<Row>(reader.sql, start, homes, ['deleted_at IS NULL'], ...only))
      addTo(stored, row.clientId, row);
    for (const { clientId, name, digest } of await fillingsWith(reader.sql, homes, IN_FORCE, ...only))
      filled.set(`${clientId}/${name}`, digest);
  }
  return (clientId) => {
    const found = new Map<string, InForce>();
    for (const homeId of homesOf(clientId))
      for (const { name, digest } of stored.get(homeId) ?? []) {
        const place = `${homeId}/${name}`;
        found.set(name, {
          homeId,
          digest: digest ?? filled.get(`${clientId}/${name}`) ?? filled.get(place) ?? unknownDigest(place),
        });
      }
    return found;
  };
}

export async function digestNow(reader: Reader, client: { id: string }, name: string): Promise<InForce | undefined> {
  return (await digestsNow(reader, [client], [name]))(client.id).get(name);
}

/** Those of these names for which a client would get a value of `home`, also where that has none yet. */
export async function namesSeenFrom(
  reader: Reader,
  client: { id: string },
  home: { id: string },
  names: string[],
): Promise<string[]> {
  const homes = [...(await includesOf(reader, client)).clients, client].map(({ id }) => id);
  const winners = new Set(homes.slice(homes.indexOf(home.id) + 1));
  const now = (await digestsNow(reader, [client], names))(client.id);
  return names.filter((name) => !winners.has(now.get(name)?.homeId ?? ''));
}
