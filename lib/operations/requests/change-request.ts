import { randomBytes } from 'node:crypto';
import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { DAY, fromNow } from '@/lib/base/time';
import { WITH_CLIENT } from '@/lib/operations/keys/key-record';
import { warnOfNoApprover } from '@/lib/operations/protection/approvers';
import { guardsOf } from '@/lib/operations/protection/guards';
import { refuseSourceSecrets } from '@/lib/operations/sources/source-secrets';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import { newId } from '@/lib/pure/crypto/id';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { MadeRequest, newRequest } from '@/lib/pure/schemas/requests';
import { about } from '@/lib/store/chain/event';
import { allowOnClient, allowSomewhere } from '@/lib/store/rights/allow';
import { actorOf, nameOf, type Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import { keepReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { sealedTerms, toRequestRecord } from './request-row';

const USUAL_LIFE = 3 * DAY;

/** Only the hash of its token is stored. The token follows a `#`, which a browser sends to no server and so to no log. */
export async function createRequest(
  store: Store,
  caller: Caller,
  { client: name, names, note = '', origin, ...input }: z.output<typeof newRequest> & { origin: string },
): Promise<MadeRequest> {
  const event = { action: 'request.create', ...about.client(name) } as const;
  const client = await allowOnClient(store, caller, event.action, event);
  const [id, token, expiresAt] = [
    newId(),
    randomBytes(32).toString('base64url'),
    input.expiresAt ?? fromNow(USUAL_LIFE),
  ];
  const bound = { clientId: client.id, hash: sha256Hex(token), actor: actorOf(caller).actor };
  const terms = { ...bound, names, note, createdBy: nameOf(caller), expiresAt: Number(expiresAt) };
  return write(store, async (tx) => {
    await reloadClient(tx.orm, client);
    await refuseSourceSecrets(tx.orm, client, names);
    if ((await tx.orm.request.count({ where: { clientId: client.id, expiresAt: { gt: tx.now } } })) >= LIMITS.requests)
      throw new KeywardError('conflict', `${name} has ${LIMITS.requests} open requests. End some first.`);
    const row = await tx.orm.request.create({
      data: { id, ...bound, createdAt: tx.now, expiresAt, ...sealedTerms.seal(tx.keyring, id, terms) },
    });
    tx.record(caller, { ...event, details: { id, names, expiresAt: expiresAt.toISOString() } });
    const warning =
      (await guardsOf(tx.sql, client)).length > 0 && (await warnOfNoApprover(tx.orm, client, bound.actor));
    return { ...toRequestRecord(row, name, terms), url: `${origin}/request#${token}`, ...(warning && { warning }) };
  });
}

export async function deleteRequest(store: Store, caller: Caller, { id }: { id: string }): Promise<void> {
  const action = 'request.delete';
  const reach = await allowSomewhere(store, caller, action);
  const rows = await store.db.orm.request.findMany({ where: { id }, select: WITH_CLIENT });
  const [row] = await keepReached(store, reach, rows, ({ client }) => client.name);
  const gone = new KeywardError('not_found', 'There is no such request. Its link may have been used.');
  if (!row) throw gone;
  await write(store, async (tx) => {
    if ((await tx.orm.request.deleteMany({ where: { id } })).count === 0) throw gone;
    tx.record(caller, { action, ...about.client(row.client.name), details: { id } });
  });
}

/** An expired link opens nothing, so removing it is no event. */
export async function clearExpiredRequests(store: Store): Promise<void> {
  const where = { expiresAt: { lte: new Date(store.clock.earliestNow()) } };
  if (await store.db.orm.request.findFirst({ where, select: { id: true } }))
    await write(store, (tx) => tx.orm.request.deleteMany({ where }));
}
