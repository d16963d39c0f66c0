import { KeywardError } from '@/lib/base/errors';
import { reached } from '@/lib/base/points';
import { hkdf } from '@/lib/pure/crypto/hash';
import { prepareMasterSeal } from '@/lib/pure/crypto/master-key';
import { auditKeyFor, type Keyring } from '@/lib/store/keyring/keyring';
import { SIGNED_KINDS } from '@/lib/store/keyring/signatures';
import { nextSigned, storeSignatures } from '@/lib/store/keyring/signed-columns';
import { SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';

/** Derived and not drawn, so that servers which upgrade together, or one after a crash, all sign with the same key. */
function withFirstRightsKey(keyring: Keyring): Keyring {
  return { ...keyring, rightsKey: hkdf(auditKeyFor(keyring, Infinity), keyring.sessionKey, 'keyward-rights-v1') };
}

/** The signed columns that format 1 lacks. */
async function fillNewColumns({ sql }: Transaction): Promise<void> {
  await sql.run(
    `UPDATE users SET second_factor_id =
       (SELECT f.id FROM second_factors f WHERE f.user_id = users.id AND f.confirmed_at IS NOT NULL)`,
  );
  const created = await sql.all<{ client: string; seq: number }>(
    "SELECT client, MAX(seq) AS seq FROM audit_events WHERE action = 'client.create' AND outcome = 'success' GROUP BY client",
  );
  // A client whose creation has been archived needs none: no live event is older.
  for (const { client, seq } of created)
    await sql.run('UPDATE clients SET first_seq = ? WHERE name = ?', [seq, client]);
}

async function refuseSecondUpgrade({ orm }: Transaction): Promise<void> {
  if (!(await orm.auditEvent.findFirst({ where: { action: 'rights.sign' } }))) return;
  throw new KeywardError(
    'refused',
    'The keyring in the database is from before an upgrade that the audit log records, so someone has put it back. No row was signed. Restore a backup.',
  );
}

/**
 * 0.1.0 had no signatures. This takes the rows on trust, this once, in transactions of bounded size.
 * The last stores the key in the sealed keyring, which ends it for good. After a crash it starts again.
 */
export async function signExistingRows(store: Store): Promise<void> {
  if (store.keyring.rightsKey) return;
  store.log.info({}, 'Upgrading: signing the keys, users and clients, once. With very many keys this takes minutes.');
  const seal = await prepareMasterSeal(store.masterKey);
  /** Does nothing once another server has finished. */
  const step = <T>(work: (tx: Transaction, keyring: Keyring) => Promise<T>): Promise<T | undefined> =>
    write(store, async (tx) => {
      if (tx.keyring.rightsKey) return undefined;
      return work(tx, withFirstRightsKey(tx.keyring));
    });

  await step((tx) => refuseSecondUpgrade(tx).then(() => fillNewColumns(tx)));
  let count = 0;
  for (const kind of SIGNED_KINDS) {
    let afterId: string | undefined;
    do {
      afterId = await step(async ({ sql }, keyring) => {
        const rows = await nextSigned(sql, kind, afterId);
        await storeSignatures(sql, keyring, kind, rows);
        count += rows.length;
        return rows.at(-1)?.id;
      });
    } while (afterId !== undefined);
  }
  reached('upgrade: rows signed');
  await step(async (tx, keyring) => {
    await tx.saveKeyring(keyring, seal);
    tx.record(SYSTEM, { action: 'rights.sign', details: { rows: count } });
  });
}
