import { describeFault } from '@/lib/operations/changes/check-templates';
import { ClientView, SLICE } from '@/lib/operations/secrets/client-view';
import { readerOf, requireIncludes } from '@/lib/operations/secrets/includes';
import { walkNames } from '@/lib/operations/secrets/walk-names';
import type { CheckBody, CheckResult } from '@/lib/pure/schemas/check';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

async function homesOf(store: Store, caller: Caller, name: string): Promise<[KnownClient, ...KnownClient[]]> {
  const client = await allowOnClient(store, caller, 'client.view', about.client(name));
  return [client, ...(await requireIncludes(readerOf(store), client))];
}

function whyBroken(view: ClientView, name: string): string | undefined {
  const filled = view.fillPlaintext(name);
  if ('fault' in filled) return describeFault(filled).replace('would be', 'is');
  return view.valuePlaintext(name) === undefined ? 'It does not decrypt, or a part of it does not.' : undefined;
}

/**
 * Whether a program of this client would get all that it needs. Of a value it tells only whether it is empty, so seeing
 * the names is enough. Personal values do not count, since no deployment gets them.
 */
export async function checkClient(
  store: Store,
  caller: Caller,
  { client: clientName, names, like, ignore = [] }: ClientRef & CheckBody,
): Promise<CheckResult> {
  const homes = await homesOf(store, caller, clientName);
  const [client, ...includes] = homes;
  const expected = new Set(names);
  if (like)
    for await (const some of walkNames(store.db.sql, await homesOf(store, caller, like), {}, LIMITS.pageSize))
      for (const name of some) expected.add(name);
  const ignored = new Set(ignore);
  for (const name of ignored) expected.delete(name);

  const missing = new Set(expected);
  const empty = new Set<string>();
  const broken: CheckResult['broken'] = [];
  for await (const some of walkNames(store.db.sql, homes, {}, SLICE)) {
    const view = ClientView.outside(store, client, includes);
    await view.load(some);
    for (const name of some.filter((one) => view.get(one))) {
      missing.delete(name);
      if (!names && !like && !ignored.has(name)) expected.add(name);
      const reason = whyBroken(view, name);
      if (reason) broken.push({ name, reason });
      else if (expected.has(name))
        for (const { row } of view.heldFor([name]))
          if (!ignored.has(row.name) && !view.valuePlaintext(row.name)?.trim()) empty.add(row.name);
    }
  }
  const sizes = [missing.size, empty.size, broken.length];
  return {
    ok: sizes.every((size) => size === 0),
    checked: expected.size,
    missing: [...missing].sort().slice(0, LIMITS.pageSize),
    empty: [...empty].sort().slice(0, LIMITS.pageSize),
    broken: broken.slice(0, LIMITS.pageSize),
    ...(sizes.some((size) => size > LIMITS.pageSize) && { more: true }),
  };
}
