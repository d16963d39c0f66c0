// A lent key has no rights of its own. It has its lender's of the moment, cut down to its limits.
import { chunks } from '@/lib/base/async';
import { covers, describeScope, scopeOf, type Scope } from '@/lib/pure/access';
import type { LoanRecord } from '@/lib/pure/schemas/logins';
import { among, where } from '@/lib/store/db/sql';
import { selectSigned } from '@/lib/store/keyring/signed-columns';
import type { Store } from '@/lib/store/store';
import type { KnownCaller, Loan } from './caller';
import { grantsOf } from './held-grants';
import { keepGenuine } from './signed-rows';

export function toLoanRecord({ label, level, limits }: Loan): LoanRecord {
  return { label, level, limits: limits.map(describeScope) };
}

/** Whether a client has certain labels can change, so the clients that are named on either side are read afresh. */
async function readNamedClients(store: Store, caller: KnownCaller, { limits }: Loan): Promise<Map<string, Scope>> {
  const scopes = [...limits, ...(await grantsOf(store, caller)), ...(caller.kind === 'key' ? [caller] : [])];
  const found = new Map<string, Scope>();
  for (const ids of chunks([...new Set(scopes.flatMap(({ clientId }) => clientId ?? []))], 500)) {
    const rows = await selectSigned(store.db.sql, 'client', ...where(among('r.id', ids)));
    for (const client of await keepGenuine(store, 'client', rows)) found.set(client.id, scopeOf(client));
  }
  return found;
}

/** The clients that are in both, if there can be any. */
function meet(one: Scope, other: Scope, clients: Map<string, Scope>): Scope | undefined {
  const clientId = one.clientId ?? other.clientId;
  const both =
    clientId === null
      ? { clientId, project: one.project ?? other.project, environment: one.environment ?? other.environment }
      : clients.get(clientId);
  return both && covers(one, both) && covers(other, both) ? both : undefined;
}

export async function withinLoan<Held extends Scope>(
  store: Store,
  caller: KnownCaller,
  loan: Loan,
  held: Held[],
): Promise<Held[]> {
  const clients = await (caller.namedClients ??= readNamedClients(store, caller, loan));
  return held.flatMap((scope) => {
    const left = loan.limits.reduce<Scope | undefined>((rest, limit) => rest && meet(rest, limit, clients), scope);
    if (!left) return [];
    // With its labels, one client would pass in a query for all that have them.
    return { ...scope, ...left, ...(left.clientId !== null && { project: null, environment: null }) };
  });
}
