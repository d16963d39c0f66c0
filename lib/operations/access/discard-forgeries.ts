import { findKey } from '@/lib/operations/keys/key-record';
import { endKey, endKeysOf } from '@/lib/operations/keys/revoke-key';
import { removeTrust } from '@/lib/operations/trusts/delete-trust';
import { clearSignIn, endSignIns, findUser, NO_SIGN_IN } from '@/lib/operations/users/user-row';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { Client, User } from '@/lib/store/db/database';
import { isGenuine, SIGNED } from '@/lib/store/keyring/signatures';
import { selectSigned } from '@/lib/store/keyring/signed-columns';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { aboutForgery, describeForgery, type Forgery } from '@/lib/store/rights/forgery';
import { overwriteSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { write, type Transaction } from '@/lib/store/write';
import { walkForgeries } from './find-forgeries';

/** No secret is lost, and nothing that was forged is signed: the client gets a new name, and only admins reach it. */
async function isolateClient(tx: Transaction, client: Client): Promise<string> {
  const name = `recovered-${sha256Hex(client.id).slice(0, 12)}`;
  await endKeysOf(tx, client.id);
  await tx.orm.grant.deleteMany({ where: { clientId: client.id } });
  await overwriteSigned(tx, 'client', client, {
    name,
    project: null,
    environment: null,
    firstSeq: BigInt(tx.head.seq + 1),
  });
  return `It is now ${name}, with its secrets, and without labels, grants or keys.`;
}

async function isolateUser(tx: Transaction, user: User): Promise<string> {
  const where = { userId: user.id };
  await tx.orm.grant.deleteMany({ where });
  await tx.orm.membership.deleteMany({ where });
  await endSignIns(tx, user.id);
  await overwriteSigned(tx, 'user', user, { ...NO_SIGN_IN, role: 'member', disabledAt: tx.now });
  return 'They are now a disabled member, with no access and no way to sign in.';
}

/** Returns what became of it, or nothing if it has been mended or has gone meanwhile. */
async function discard(tx: Transaction, { kind, id }: Forgery): Promise<string | undefined> {
  const { orm, sql, keyring } = tx;
  const [row] = await selectSigned(sql, kind, 'WHERE r.id = ?', [id]);
  if (row && isGenuine(keyring, kind, row)) return undefined;
  if (kind === 'secondFactor') {
    const user = await orm.user.findFirst({ where: { secondFactorId: id } });
    await orm.secondFactor.deleteMany({ where: { id } });
    // Without the password too, which would otherwise be enough from now on.
    if (user && isGenuine(keyring, 'user', user)) await clearSignIn(tx, user);
    return user ? `${user.email} needs a new sign-in link.` : row && 'It is deleted.';
  }
  if (!row) return undefined;
  if (kind === 'client') return isolateClient(tx, await orm.client.findUniqueOrThrow({ where: { id } }));
  if (kind === 'user') return isolateUser(tx, await findUser(orm, id));
  if (kind === 'apiKey') return endKey(tx, await findKey(orm, id)).then(() => 'It is revoked.');
  if (kind === 'trust') return removeTrust(tx, id).then(() => 'It is deleted, with its grants and keys.');
  await sql.run(`DELETE FROM "${SIGNED[kind].table}" WHERE id = ?`, [id]);
  return 'It is deleted.';
}

/** `keyward repair --forged`: takes away all that forged rows would give, for when their true values are not known. */
export async function discardForgeries(store: Store, caller: Caller): Promise<string[]> {
  await allow(store, caller, 'rights.discard');
  const done: string[] = [];
  for await (const forgery of walkForgeries(store)) {
    const outcome = await write(store, async (tx) => {
      const result = await discard(tx, forgery);
      if (result) tx.record(caller, { action: 'rights.discard', ...aboutForgery(forgery) });
      return result;
    });
    if (outcome) done.push(`Discarded the forged row of ${describeForgery(forgery)}. ${outcome}`);
  }
  return done;
}
