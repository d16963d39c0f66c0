import { KeywardError } from '@/lib/base/errors';
import type { Change } from '@/lib/operations/changes/apply-changes';
import { saveChanges } from '@/lib/operations/changes/edit-secrets';
import type { HomePlace } from '@/lib/operations/holders/old-value';
import { proposeChange } from '@/lib/operations/proposals/propose-change';
import { guardsOf } from '@/lib/operations/protection/guards';
import { digestOf } from '@/lib/store/keyring/digests';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import type { Settings } from './replacement-row';

interface Exchange {
  clients: Map<string, KnownClient>;
  places: HomePlace[];
  from: string;
  to: string;
  note: string;
  /** Protected clients get a proposal. */
  propose?: boolean;
  /** By client, the revision that this takes back. */
  undoes?: Map<string, number>;
}

/** One change in each client, and all or none of them. It is refused if a place no longer has the value that it had. */
export async function writePlaces(
  store: Store,
  tx: Transaction,
  caller: Caller,
  { clients, places, from, to, note, propose, undoes }: Exchange,
): Promise<Settings['steps']> {
  const steps: Settings['steps'] = {};
  const changes: Change[] = [];
  for (const client of clients.values()) {
    const names = places.filter(({ clientId }) => clientId === client.id).map(({ name }) => name);
    const rows = await tx.orm.secret.findMany({ where: { clientId: client.id, name: { in: names }, deletedAt: null } });
    const digests = new Map(rows.map(({ name, digest }) => [name, digest]));
    for (const name of names.filter((one) => digests.get(one) !== digestOf(tx.keyring, one, from)))
      throw new KeywardError(
        'conflict',
        `${client.name}/${name} has been changed or deleted meanwhile. Nothing was changed.`,
      );
    const writes = names.map((name) => ({ name, plaintext: to, template: false }));
    const change: Change = { client, kind: 'edit', note, writes, undoes: undoes?.get(client.id) };
    if (propose && (await guardsOf(tx.sql, client)).length > 0) {
      const { proposal } = await proposeChange(tx, caller, change);
      if (proposal) steps[client.id] = { proposal: proposal.id };
    } else changes.push(change);
  }
  const results = await saveChanges(store, tx, caller, changes);
  for (const [at, { client }] of changes.entries()) steps[client.id] = { revision: results[at]?.revision ?? 0 };
  return steps;
}
