import type { z } from 'zod';
import type { ClientRecord, relabelling } from '@/lib/pure/schemas/secrets';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import { lookUpClient, noSuchClient, reloadClient } from '@/lib/store/find-client';
import { requireRecentSignIn } from '@/lib/store/recent-sign-in';
import { updateSigned } from '@/lib/store/signed-rows';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { toClientRecord } from './list-clients';

/** For admins alone, because labels decide which grants cover a client. */
export async function labelClient(
  store: Store,
  caller: Caller,
  { client: name, project, environment }: z.output<typeof relabelling>,
): Promise<ClientRecord> {
  const subject = about.client(name);
  await allow(store, caller, 'client.update', subject);
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const found = await lookUpClient(tx.sql, name);
    if (!found) throw noSuchClient(name);
    const after = await updateSigned(tx, 'client', found, { project, environment });
    const changed = (['project', 'environment'] as const).filter((label) => found[label] !== after[label]);
    const details = Object.fromEntries(
      changed.map((label) => [label, `${found[label] ?? 'none'} → ${after[label] ?? 'none'}`]),
    );
    if (changed.length > 0) tx.record(caller, { action: 'client.update', ...subject, details });
    return toClientRecord(await reloadClient(tx.orm, after));
  });
}
