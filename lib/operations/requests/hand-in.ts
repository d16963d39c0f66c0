// The partner's side. They have no account, and learn only the names and the note.
import type { z } from 'zod';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { proposeChange } from '@/lib/operations/proposals/propose-change';
import { throttled } from '@/lib/operations/users/throttle';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { handingIn, RequestRecord } from '@/lib/pure/schemas/requests';
import { about } from '@/lib/store/chain/event';
import type { Client, Orm, Request } from '@/lib/store/db/database';
import type { Visitor } from '@/lib/store/rights/caller';
import { requireGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { freshKeyring, write } from '@/lib/store/write';
import { sealedTerms } from './request-row';

const action = 'request.use';

const deadLink = (): KeywardError =>
  new KeywardError('wrong_credentials', 'This link has expired or has been used. Ask whoever sent it for a new one.');

async function findLive(orm: Orm, token: string): Promise<(Request & { client: Client }) | undefined> {
  const hash = sha256Hex(token);
  const row = await orm.request.findUnique({ where: { hash }, include: { client: true } });
  return row?.hash === hash && row.expiresAt > new Date() ? row : undefined;
}

/** Opening the link uses nothing up. Only wrong tokens meet the throttle, so a stranger cannot bar the right one. */
export async function openRequest(
  store: Store,
  visitor: Visitor,
  { token }: { token: string },
): Promise<Pick<RequestRecord, 'names' | 'note'>> {
  const row = await findLive(store.db.orm, token);
  if (!row)
    return throttled(store, visitor, { action }, { [`request ${visitor.ip}`]: 10 }, () => Promise.reject(deadLink()));
  const { names, note } = sealedTerms.plaintext(await freshKeyring(store), row);
  return { names, note };
}

/** The link ends and the proposal is made in one write. */
export async function handIn(
  store: Store,
  visitor: Visitor,
  { token, values }: z.output<typeof handingIn>,
): Promise<void> {
  const given = new Map(values);
  const writes = (await openRequest(store, visitor, { token })).names.map((name) => {
    const plaintext = given.get(name);
    if (!plaintext?.trim())
      throw new KeywardError('invalid_input', `Enter the value of ${name}.`, { field: `value/${name}` });
    return { name, plaintext, template: false };
  });
  if (values.length > writes.length)
    throw new KeywardError('invalid_input', 'Send only the values that were asked for.');
  await write(store, async (tx) => {
    const row = await findLive(tx.orm, token);
    if (!row) throw deadLink();
    const { note, createdBy } = sealedTerms.plaintext(tx.keyring, row);
    const client = requireGenuine(tx, 'client', { ...row.client, id: row.clientId });
    const author = { actor: visitor.kind, actorName: `Partner (asked by ${createdBy})`, ip: visitor.ip };
    await tx.orm.request.delete({ where: { id: row.id } });
    tx.record(author, { action, ...about.client(client.name), details: { id: row.id } });
    await proposeChange(tx, { author, askedBy: row.actor }, { client, kind: 'edit', note, writes }).catch(
      (error: unknown) => {
        // The reason would name the client, or a source.
        if (!isKeywardError(error) || error.status >= 500) throw error;
        throw new KeywardError('conflict', 'These values cannot be taken now. Tell whoever sent you the link.');
      },
    );
  });
}
