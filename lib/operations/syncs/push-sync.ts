import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { Refusal } from '@/lib/pure/platforms/answers';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import type { PushReport, syncPush } from '@/lib/pure/schemas/syncs';
import type { Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { freshKeyring, write } from '@/lib/store/write';
import { toSyncRecord } from './list-syncs';
import { refuseCalling } from './may-call';
import { push } from './push';
import { toOmissions, toReport } from './report';
import { survey } from './survey';
import { aboutSync, allowOnSync, connect, deploys, sealedSync, type SyncRow } from './sync-row';
import { awaitTurn } from './turn';

type Push = z.output<typeof syncPush>;

/** It only lists the platform's names, so it cannot show whether the token may write. */
async function dryRun(
  store: Store,
  caller: Caller,
  row: SyncRow,
  { overwrite = [], names }: Push,
): Promise<PushReport> {
  const stored = sealedSync.plaintext(await freshKeyring(store), row);
  const settings = { ...stored, names: names ?? stored.names };
  const report = await survey(store, row, settings, connect(settings), overwrite).then(
    ({ steps, leftOut }) =>
      toReport(steps, toOmissions(leftOut, 'by hand'), [], deploys(settings) && (steps.length > 0 || !!row.deployment)),
    (error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      return toReport([], { groups: [], accepted: [] }, [error.message], false);
    },
  );
  await write(store, (tx) =>
    tx.record(caller, { action: 'sync.dryrun', ...aboutSync(row), details: { ok: report.ok } }),
  );
  return report;
}

/** The first push turns a sync on, however it goes. */
export async function pushSync(store: Store, caller: Caller, input: Push): Promise<PushReport> {
  const row = await allowOnSync(store, caller, input.dryRun ? 'sync.dryrun' : 'sync.push', input);
  await refuseCalling(store, row);
  if (input.dryRun) return dryRun(store, caller, row, input);
  if (input.names)
    throw new KeywardError('invalid_input', 'Only a dry run takes names. Change them on the sync itself.', {
      field: 'names',
    });
  requireRecentSignIn(caller);
  const { overwrite = [] } = input;
  return awaitTurn(store, row, async (turn) => {
    requireUnchanged(input.basedOn, toSyncRecord(await freshKeyring(store), turn.row));
    if (!turn.row.startedAt || overwrite.length > 0)
      await turn.write(async (tx) => {
        await tx.orm.sync.update({
          where: { id: row.id },
          data: { startedAt: turn.row.startedAt ?? tx.now, tag: null },
        });
        if (!turn.row.startedAt) tx.record(caller, { action: 'sync.start', ...aboutSync(row) });
        if (overwrite.length > 0)
          tx.record(caller, { action: 'sync.overwrite', ...aboutSync(row), details: { names: overwrite } });
      });
    return push(store, turn, { by: { caller, overwrite } });
  });
}
