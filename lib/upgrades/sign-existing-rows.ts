import { KeywardError } from '@/lib/base/errors';
import { prepareMasterSeal } from '@/lib/pure/crypto/master-key';
import { withFirstRightsKey, type Keyring } from '@/lib/store/keyring/keyring';
import { SIGNED_KINDS } from '@/lib/store/keyring/signatures';
import { nextSigned, storeSignatures } from '@/lib/store/keyring/signed-columns';
import { liveProcesses, refuseOlderProcess } from '@/lib/store/processes/presence';
import { SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write, type Transaction } from '@/lib/store/write';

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
 * The upgrade from a release with no signatures. It takes the rows on trust, this once, in transactions of bounded size.
 * The last stores the key in the sealed keyring, which ends it for good. After a crash it starts again.
 */
export async function signExistingRows(store: Store): Promise<void> {
  store.log.info({}, 'Upgrading: signing the keys, users and clients, once. With very many keys this takes minutes.');
  const seal = await prepareMasterSeal(store.masterKey);
  /** Does nothing once another server has finished. */
  const step = <T>(work: (tx: Transaction, keyring: Keyring) => Promise<T>): Promise<T | undefined> =>
    write(store, async (tx) => {
      if (tx.keyring.rightsKey) return undefined;
      refuseOlderProcess(await liveProcesses(tx));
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
  await step(async (tx, keyring) => {
    await tx.saveKeyring(keyring, seal);
    tx.record(SYSTEM, { action: 'rights.sign', details: { rows: count } });
  });
}
