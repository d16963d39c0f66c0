import { isKeywardError, KeywardError } from '@/lib/base/errors';
import type { ChainReport } from '@/lib/pure/schemas/audit';
import { sealHead, signEvent } from '@/lib/store/chain/chain';
import type { Sql } from '@/lib/store/db/database';
import { walkEvents } from '@/lib/store/log/walk-events';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring, readState } from '@/lib/store/write';

function parseCheckpoint(text: string): { seq: number; hmac: string } {
  const [, seq, hmac] = /^keyward-audit:(\d{1,15}):([0-9a-f]{64})$/.exec(text.trim()) ?? [];
  if (!hmac)
    throw new KeywardError(
      'usage',
      'That is not a checkpoint. Give the whole line that "keyward audit checkpoint" printed.',
    );
  return { seq: Number(seq), hmac };
}

/**
 * An event in the table that lies before the chain's start, among the archived ones, or past the chain's end.
 * Or one in the inbox that is not known to wait there, and so would be in no list.
 */
async function findStray(sql: Sql): Promise<number | undefined> {
  const [row] = await sql.all<Record<'low' | 'high' | 'hidden', number | null>>(
    `SELECT (SELECT MIN(seq) FROM audit_events WHERE seq <= (SELECT COALESCE(MAX(last_seq), 0) FROM audit_archives)) AS low,
            (SELECT MIN(seq) FROM audit_events WHERE seq > (SELECT audit_seq FROM state)) AS high,
            (SELECT MIN(i.seq) FROM audit_inbox i CROSS JOIN state s
             WHERE i.seq > s.audit_seq OR i.seq <= s.audit_seq - COALESCE(s.audit_waiting, 0)) AS hidden`,
  );
  return row?.low ?? row?.high ?? row?.hidden ?? undefined;
}

/** Checks every link, in constant memory. A checkpoint also exposes a database that was rolled back as a whole. */
export async function verifyChain(
  store: Store,
  caller: Caller,
  { checkpoint, onProgress }: { checkpoint?: string; onProgress?: (done: number, total: number) => void } = {},
): Promise<ChainReport> {
  await allow(store, caller, 'audit.view');
  const mark = checkpoint === undefined ? undefined : parseCheckpoint(checkpoint);
  const head = await readState(store.db.sql);
  const keyring = await freshKeyring(store);
  let events = 0;
  let previous = '';
  const broken = (problem: string, firstBadSeq = events + 1): ChainReport => ({
    ok: false,
    events,
    firstBadSeq,
    problem: `Event ${firstBadSeq} ${problem}.`,
  });

  try {
    for await (const batch of walkEvents(store, head.seq)) {
      for (const event of batch) {
        if (event.seq !== events + 1) return broken('is missing');
        if (event.hmac !== signEvent(keyring, previous, event))
          return broken('was changed, inserted or moved, or events before it were cut off');
        if (event.seq === mark?.seq && event.hmac !== mark.hmac)
          return broken('is not the one in the checkpoint: the database was rolled back, or is another one');
        [events, previous] = [event.seq, event.hmac];
      }
      onProgress?.(events, head.seq);
    }
  } catch (error) {
    if (isKeywardError(error, 'does_not_decrypt')) return broken('lies in an archive that does not decrypt');
    throw error;
  }
  if (events !== head.seq || previous !== head.hmac || head.seal !== sealHead(keyring, head.seq, head.hmac))
    return broken('and any after it were cut off the end');
  const stray = await findStray(store.db.sql);
  if (stray !== undefined)
    return broken('was inserted, or left by a half-finished write, which "keyward repair" mends', stray);
  if (mark && mark.seq > events)
    return broken(`is missing although the checkpoint reaches ${mark.seq}: the database was rolled back`);
  return { ok: true, events, firstBadSeq: null, problem: null };
}

/** A line to keep outside the database. It is given only for a chain that verifies. */
export async function makeCheckpoint(store: Store, caller: Caller): Promise<string> {
  const { seq, hmac } = await readState(store.db.sql);
  const report = await verifyChain(store, caller);
  if (!report.ok)
    throw new KeywardError('refused', `The audit chain is broken, so there is nothing to vouch for. ${report.problem}`);
  return checkpointAt({ seq, hmac });
}

export const checkpointAt = ({ seq, hmac }: { seq: number; hmac: string }): string => `keyward-audit:${seq}:${hmac}`;
