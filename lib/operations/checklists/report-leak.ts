import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { noSuchSecret } from '@/lib/operations/secrets/find';
import { type FillingRow, fillingsWith, partsOf } from '@/lib/operations/values/fillings';
import { homePlaceOf } from '@/lib/operations/values/places';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { leakReport } from '@/lib/pure/schemas/holders';
import { about } from '@/lib/store/chain/event';
import { insertHoldings } from '@/lib/store/chain/note-holdings';
import type { Holding } from '@/lib/store/db/database';
import { selectAmong } from '@/lib/store/db/sql';
import { NO_VALUE } from '@/lib/store/keyring/digests';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { NamedClient } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { openLeak } from './leaks';

const action = 'secret.leak';

type Value = z.output<typeof leakReport>['values'][number];
type Leaked = Pick<Holding, 'id' | 'digest' | 'name' | 'version'> & { clientId: string };

/** Whoever has what a template gave has its parts too. Those of a template within it follow from its own filling. */
async function withParts({ orm, sql }: Transaction, first: FillingRow): Promise<Leaked[]> {
  const fillings = new Map([[first.digest, first]]);
  const leaked: Leaked[] = [];
  for (const filling of fillings.values()) {
    leaked.push(filling);
    const parts = partsOf(filling).filter(({ digest }) => digest !== NO_VALUE);
    for (const inner of await fillingsWith(sql, ['digest', parts.map(({ digest }) => digest)]))
      if (!fillings.has(inner.digest)) fillings.set(inner.digest, inner);
    for (const { digest, place } of [{ digest: filling.written, place: homePlaceOf(filling) }, ...parts]) {
      const [clientId, name] = place.split('/');
      const row = await orm.secretVersion.findFirst({
        where: { clientId, name, digest },
        orderBy: { version: 'desc' },
        omit: { value: true },
      });
      if (row) leaked.push({ ...row, digest });
    }
  }
  return leaked;
}

async function findLeaked(tx: Transaction, client: KnownClient, value: Value): Promise<Leaked[]> {
  const place = { clientId: client.id, name: value.name, version: value.version };
  const filling = await tx.orm.filling.findFirst({ where: { ...place, id: value.filling }, orderBy: [{ id: 'desc' }] });
  if (filling) return withParts(tx, filling);
  const row = await tx.orm.secretVersion.findFirst({ where: place, omit: { value: true } });
  if (!row || value.filling) throw noSuchSecret(value, value.version);
  if (!row.digest)
    throw new KeywardError('conflict', `Version ${value.version} of ${value.name} is empty, so it cannot have leaked.`);
  return [{ ...row, digest: row.digest }];
}

/** Opens a checklist for values that have turned up somewhere. Whoever has them counts as one more actor. */
export async function reportLeak(
  store: Store,
  caller: Caller,
  { values }: z.output<typeof leakReport>,
): Promise<{ actor: string }> {
  const allowed: [KnownClient, Value][] = [];
  for (const value of values)
    allowed.push([await allowOnClient(store, caller, action, about.secret(value.client, value.name)), value]);
  return write(store, async (tx) => {
    const leaked = new Map<string, Leaked>();
    for (const [client, value] of allowed) {
      for (const one of await findLeaked(tx, client, value)) leaked.set(one.id, one);
      tx.record(caller, { action, ...about.secret(client.name, value.name), details: { version: value.version } });
    }
    // The same values make the same list, also from a second tab.
    const actor = `leak:${sha256Hex([...leaked.keys()].sort().join()).slice(0, 32)}`;
    const homes = [...new Set([...leaked.values()].map(({ clientId }) => clientId))];
    const clients = await selectAmong<NamedClient>(tx.sql, 'SELECT id, name FROM clients', ['id', homes]);
    const names = new Map(clients.map(({ id, name }) => [id, name]));
    const rows = [...leaked.values()].flatMap(({ id, digest, clientId, name, version }) => {
      const client = names.get(clientId);
      return client ? { id: `${id}/${actor}`, actor, digest, client, name, version, at: tx.now, wrote: false } : [];
    });
    await insertHoldings(tx.sql, rows);
    await openLeak(tx, actor);
    return { actor };
  });
}
