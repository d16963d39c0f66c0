import { chunks } from '@/lib/base/async';
import { syncLink, trustLink, userLink } from '@/lib/base/links';
import { statusOf } from '@/lib/operations/keys/key-record';
import type { Orm } from '@/lib/store/db/database';

export interface KnownActor {
  name: string;
  /** It can still come for a new value. */
  active: boolean;
  /** Its page. */
  link: string;
}

/** The keys, trusts, syncs and users among these actors, as they are now. */
export async function findActors(orm: Orm, actors: string[]): Promise<Map<string, KnownActor>> {
  const ofKind = (kind: string): string[] =>
    actors.filter((actor) => actor.startsWith(kind)).map((actor) => actor.slice(kind.length));
  const found = new Map<string, KnownActor>();
  for (const ids of chunks(ofKind('key:'), 500))
    for (const key of await orm.apiKey.findMany({ where: { id: { in: ids } } }))
      found.set(`key:${key.id}`, { name: key.label, active: statusOf(key) === 'active', link: `/keys/${key.id}` });
  for (const ids of chunks(ofKind('trust:'), 500))
    for (const { id, name } of await orm.trust.findMany({ where: { id: { in: ids } }, omit: { rule: true } }))
      found.set(`trust:${id}`, { name, active: true, link: trustLink(id) });
  for (const ids of chunks(ofKind('sync:'), 500)) {
    const select = { id: true, name: true, client: { select: { name: true } } };
    for (const { id, name, client } of await orm.sync.findMany({ where: { id: { in: ids } }, select }))
      found.set(`sync:${id}`, { name: `${client.name}/${name}`, active: true, link: syncLink(client.name, name) });
  }
  for (const emails of chunks(ofKind('user:'), 500))
    for (const { id, email, name, disabledAt } of await orm.user.findMany({ where: { email: { in: emails } } }))
      found.set(`user:${email}`, { name, active: !disabledAt, link: userLink(id) });
  return found;
}
