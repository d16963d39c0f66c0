import { chunks } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { pace } from '@/lib/base/pace';
import type { Write } from '@/lib/operations/changes/apply-changes';
import { SLICE } from '@/lib/operations/secrets/client-view';
import { newId } from '@/lib/pure/crypto/id';
import type { Actor } from '@/lib/store/chain/event';
import type { ProposedValue, SqlValue } from '@/lib/store/db/database';
import { insertRows } from '@/lib/store/db/sql';
import { sealedSettings } from '@/lib/store/keyring/sealed-settings';
import type { Transaction } from '@/lib/store/transaction';
import type { Open } from './proposal-row';

interface Content extends Pick<ProposedValue, 'proposalId' | 'name'> {
  value: string;
  /** They hold it once it is stored. */
  revealedTo: Actor[];
}

export const sealedValue = sealedSettings<'proposedValue', Content, ProposedValue>(
  'proposedValue',
  ({ name }) => `The proposed value of ${name}`,
  (content, row) => content.proposalId === row.proposalId && content.name === row.name,
);

export async function storeProposedValues(tx: Transaction, proposalId: string, writes: Write[]): Promise<void> {
  for (const some of chunks(writes, SLICE)) {
    const rows: SqlValue[][] = [];
    for (const { name, plaintext } of some) {
      await pace(true);
      const id = newId();
      const sealed = sealedValue.seal(tx.keyring, id, { proposalId, name, value: plaintext, revealedTo: [] });
      rows.push([id, proposalId, name, sealed.keyVersion, sealed.content]);
    }
    await insertRows(tx.sql, 'proposed_values', ['id', 'proposal_id', 'name', 'key_version', 'content'], rows);
  }
}

export type ProposedWrite = Write & Pick<Content, 'revealedTo'>;

/** All the writes of a proposal, with their values. */
export async function proposedWritesPlaintext(tx: Transaction, { row, pending }: Open): Promise<ProposedWrite[]> {
  const writes: ProposedWrite[] = [];
  for (const some of chunks(pending.writes, SLICE)) {
    const where = { proposalId: row.id, name: { in: some.map(({ name }) => name) } };
    const stored = await tx.orm.proposedValue.findMany({ where });
    for (const write of some) {
      await pace(true);
      const found = stored.find(({ proposalId, name }) => proposalId === row.id && name === write.name);
      if (!found)
        throw new KeywardError('conflict', `The proposed value of ${write.name} is missing. Reject the proposal.`);
      const { value, revealedTo } = sealedValue.plaintext(tx.keyring, found);
      writes.push({ ...write, plaintext: value, revealedTo });
    }
  }
  return writes;
}
