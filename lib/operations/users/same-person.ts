// A person's keys are those that they have issued or were set up with, and those that were made with one of these.
import { actorOf, type Caller } from '@/lib/store/rights/caller';
import { oncePerStore, type Store } from '@/lib/store/store';
import { readMakings } from './left-behind';

/** The log only grows, so each archive is opened once. */
const setUps = oncePerStore(() => ({ seq: 0, users: new Map<string, Set<string>>() }));

async function usersSetUpWith(store: Store, key: string): Promise<string[]> {
  const known = setUps(store);
  const { seq, events } = await readMakings(store, known.seq);
  for (const { action, actor, target } of events)
    if (action === 'user.setup' && target) known.users.set(actor, new Set(known.users.get(actor)).add(target));
  known.seq = seq;
  return [...(known.users.get(key) ?? [])];
}

/** An actor, and all who have had it if it is a key. A reissued key stays with whoever had the first of its line. */
async function lineOf(store: Store, first: string): Promise<Set<string>> {
  const { orm } = store.db;
  const line = new Set([first]);
  for (const actor of line) {
    const key =
      actor.startsWith('key:') && (await orm.apiKey.findUnique({ where: { id: actor.slice('key:'.length) } }));
    if (!key) continue;
    const issuer = key.issuedBy && (await orm.user.findUnique({ where: { id: key.issuedBy } }));
    const holders = [
      issuer ? `user:${issuer.email}` : key.madeBy,
      key.budgetId && `key:${key.budgetId}`,
      ...(key.tier === 'admin' ? await usersSetUpWith(store, actor) : []),
    ];
    for (const holder of holders) if (holder?.includes(':')) line.add(holder);
  }
  return line;
}

/**
 * For one request: whether what an actor has done is the caller's own doing. A key that no user has had stands for
 * itself, with the keys that it has made.
 */
export function createOwnCheck(store: Store, caller: Caller): (actor: string) => Promise<boolean> {
  const lines = new Map<string, Promise<Set<string>>>();
  const known = (actor: string): Promise<Set<string>> =>
    lines.get(actor) ?? (lines.set(actor, lineOf(store, actor)).get(actor) as Promise<Set<string>>);
  return async (actor) => {
    const [mine, theirs] = [await known(actorOf(caller).actor), await known(actor)];
    return mine.has(actor) || [...theirs].some((one) => one.startsWith('user:') && mine.has(one));
  };
}
