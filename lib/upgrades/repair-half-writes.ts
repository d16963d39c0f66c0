import { addVersions, openVersionPlaintext, touchClient } from '@/lib/operations/secrets/versions';
import { newId } from '@/lib/pure/crypto/id';
import { about } from '@/lib/store/chain/event';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { eventsAre, findArchivedTwice, findBlockage, findHalfWrites, findStranded } from './half-writes';
import type { StoredVersion } from './unrecorded-versions';

const action = 'database.repair';

/** The chain goes on after the events. Unsigned ones stay where they are, so verification goes on naming them. */
async function clearBlockage(tx: Transaction, caller: Caller): Promise<string[]> {
  const blockage = await findBlockage(tx.sql, tx.keyring);
  if (!blockage) return [];
  const { firstSeq, last, signed } = blockage;
  tx.continueChainAfter(last);
  const found = signed ? 'events past the end of the chain' : 'unsigned events past the end of the chain';
  tx.record(caller, { action, details: { found, firstSeq, lastSeq: last.seq } });
  return [
    signed
      ? `${eventsAre(firstSeq, last.seq)} now part of the audit chain.`
      : `${eventsAre(firstSeq, last.seq)} not signed by Keyward. The audit chain now goes on, but verification will keep failing there: find out who has written to the database.`,
  ];
}

async function clearArchived(tx: Transaction, caller: Caller): Promise<string[]> {
  const twice = await findArchivedTwice(tx, tx.keyring);
  if (!twice) return [];
  await tx.sql.run('DELETE FROM audit_events WHERE seq >= ? AND seq <= ?', [twice.firstSeq, twice.lastSeq]);
  tx.record(caller, { action, details: { found: 'events both live and archived', ...twice } });
  return [`${eventsAre(twice.firstSeq, twice.lastSeq)} now in the archive alone.`];
}

function recordVersion(tx: Transaction, caller: Caller, row: StoredVersion, found: string): void {
  const details = { found, version: row.version, writtenAt: new Date(row.createdAt).toISOString() };
  tx.record(caller, { action, ...about.secret(row.client, row.name), details: { ...details, by: row.createdBy } });
}

/** The stranded value joins the history, and programs go on getting what they got: its writer was told that it failed. */
async function takeInStranded(tx: Transaction, caller: Caller, row: StoredVersion): Promise<string> {
  const { clientId, client, name, version } = row;
  const where = { clientId_name: { clientId, name } };
  recordVersion(tx, caller, row, 'a version that never took effect');
  const secret = await tx.orm.secret.findUnique({ where });
  const current =
    secret && (await tx.orm.secretVersion.findFirst({ where: { clientId, name, version: secret.version } }));
  const opened = current && openVersionPlaintext(tx.keyring, current);
  if (!secret || !opened || 'problem' in opened) {
    const { digest, template } = await tx.orm.secretVersion.findUniqueOrThrow({ where: { id: row.id } });
    const update = { version, digest: template ? null : digest };
    const create = { id: newId(), clientId, name, ...update, note: '', updatedAt: tx.now, deletedAt: tx.now };
    await tx.orm.secret.upsert({ where, create, update });
    await touchClient(tx, clientId);
    return secret
      ? `${client}/${name} is now at version ${version}, because the one before does not decrypt.`
      : `${client}/${name} is now among the deleted secrets. Restore it within 30 days if it is wanted.`;
  }
  const again = { name, plaintext: opened.plaintext, template: Boolean(current.template), after: version };
  const details = { via: 'repair', restoredFrom: secret.version };
  const revision = await touchClient(tx, clientId);
  await addVersions(tx, caller, { id: clientId, name: client }, revision, [{ ...again, details }]);
  await tx.orm.secret.update({ where, data: { deletedAt: secret.deletedAt } });
  return `${client}/${name} keeps its value, as version ${version + 1}. The one that never took effect is version ${version}.`;
}

/** `keyward repair`. It removes no value, and each thing that it finds becomes an event. Returns what it did. */
export async function repairHalfWrites(store: Store, caller: Caller): Promise<string[]> {
  await allow(store, caller, action);
  const { unrecorded } = await findHalfWrites(store, caller);
  return write(store, async (tx) => {
    const done = [...(await clearBlockage(tx, caller)), ...(await clearArchived(tx, caller))];
    for (const row of await findStranded(tx.sql)) done.push(await takeInStranded(tx, caller, row));
    for (const row of unrecorded) {
      recordVersion(tx, caller, row, 'a write with no event');
      await touchClient(tx, row.clientId);
      done.push(`${row.client}/${row.name} version ${row.version} is now on record.`);
    }
    return done;
  });
}
