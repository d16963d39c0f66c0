import { setTimeout as sleep } from 'node:timers/promises';
import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { SECOND } from '@/lib/base/time';
import { newDatabasePassword } from '@/lib/pure/crypto/database-password';
import type { passwordRotation, retireBody, retirement, rotateBody, StepReport } from '@/lib/pure/schemas/sources';
import { describeCause } from '@/lib/store/db/errors';
import { nameOf, type Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { dryRun } from './dry-run';
import { findHolders, refuseIfHeld } from './source-holders';
import { allowOnSource, refuseIfWorking, type SourceRow } from './source-row';
import type { Plan, StepName } from './steps';
import { beginWork, doWork, type Work } from './work';

/** `run --watch` has the new password a moment before it has stopped the program that uses the old one. */
const STOPPING = 2 * SECOND;

async function begin(
  store: Store,
  caller: Caller,
  row: SourceRow,
  plan: Omit<Plan, 'by'>,
  why: { force?: boolean; leaked?: boolean },
): Promise<Work> {
  requireRecentSignIn(caller);
  refuseIfWorking(row);
  const holders = await findHolders(store, row);
  if (!why.force && !why.leaked) {
    refuseIfHeld(holders);
    await sleep(Math.max(0, Math.min(STOPPING, holders.lastMove + STOPPING - Date.now())));
  }
  const by = caller.kind === 'system' ? 'Keyward' : nameOf(caller);
  return beginWork(store, caller, row, { ...plan, by }, { ...why, takenFrom: holders.waitingFor || undefined });
}

export function beginRotation(
  store: Store,
  caller: Caller,
  row: SourceRow,
  { force, leaked, endConnections }: z.output<typeof rotateBody>,
): Promise<Work> {
  if (endConnections && !leaked)
    throw new KeywardError('invalid_input', 'Connections are ended only when the old password is: add leaked.');
  const steps: StepName[] = ['connect', 'rights', 'set', 'login', 'publish'];
  if (leaked) steps.push('retire');
  if (endConnections) steps.push('disconnect');
  return begin(
    store,
    caller,
    row,
    { action: 'source.rotate', steps, password: newDatabasePassword(), endConnections },
    { force, leaked },
  );
}

/** Unless forced, the published password is tried first: after a restore, the old account may be the one in use. */
export function beginRetirement(
  store: Store,
  caller: Caller,
  row: SourceRow,
  { force, endConnections }: z.output<typeof retireBody>,
): Promise<Work> {
  const steps: StepName[] = row.oldVersion === null ? [] : ['retire'];
  if (!force) steps.unshift('published');
  if (endConnections) steps.push('disconnect');
  return begin(store, caller, row, { action: 'source.retire', steps, password: '' }, { force });
}

/** Returns when it has ended, well or not. */
export async function rotateSource(
  store: Store,
  caller: Caller,
  input: z.output<typeof passwordRotation>,
): Promise<StepReport> {
  const row = await allowOnSource(store, caller, input.dryRun ? 'source.dryrun' : 'source.rotate', input);
  if (input.dryRun) return dryRun(store, caller, row, Boolean(input.force) || Boolean(input.leaked));
  return doWork(store, await beginRotation(store, caller, row, input));
}

/** For the wizard, which shows the steps as they are taken. */
export async function startPasswordRotation(
  store: Store,
  caller: Caller,
  input: z.output<typeof passwordRotation>,
): Promise<void> {
  const work = await beginRotation(store, caller, await allowOnSource(store, caller, 'source.rotate', input), input);
  doWork(store, work).catch((error: unknown) =>
    store.log.warn({ cause: describeCause(error) }, 'A password rotation was interrupted. A server will take it up.'),
  );
}

/** A failure is an error, so that no script takes a password for dead that is not. */
export async function retirePassword(
  store: Store,
  caller: Caller,
  input: z.output<typeof retirement>,
): Promise<StepReport> {
  const row = await allowOnSource(store, caller, 'source.retire', input);
  refuseIfWorking(row);
  if (row.oldVersion === null && !(input.endConnections && row.rotatedAt))
    return { ok: true, steps: [{ step: 'retire', ok: true, message: 'There is no old password to retire.' }] };
  const report = await doWork(store, await beginRetirement(store, caller, row, input));
  const failed = report.steps.find(({ ok }) => !ok);
  if (failed) throw new KeywardError('unavailable', `The step "${failed.step}" failed. ${failed.message}`);
  return report;
}
