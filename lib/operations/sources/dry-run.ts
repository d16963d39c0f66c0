import { newDatabasePassword } from '@/lib/pure/crypto/database-password';
import type { Step, StepReport } from '@/lib/pure/schemas/sources';
import { toKeywardError } from '@/lib/store/db/errors';
import { nameOf, type Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring, rehearse, write } from '@/lib/store/write';
import { findHolders, refuseIfHeld } from './source-holders';
import { aboutSource, openSettingsPlaintext, type SourceRow } from './source-row';
import { publish, sceneOf } from './steps';

/** Checks every right that a password rotation and a retirement need, and changes nothing here or there. */
export async function dryRun(store: Store, caller: Caller, row: SourceRow, force: boolean): Promise<StepReport> {
  const scene = await sceneOf(store, row);
  const steps: Step[] = [];
  const { accounts, published, idle } = scene;
  async function check(step: Step['step'], message: string, work: () => Promise<unknown>): Promise<boolean> {
    try {
      const warning = await work();
      steps.push({ step, ok: true, message, ...(typeof warning === 'string' && warning ? { warning } : {}) });
      return true;
    } catch (error) {
      steps.push({ step, ok: false, message: toKeywardError(error).message });
      return false;
    }
  }

  if (await check('connect', 'The admin logs in.', () => accounts.connect())) {
    for (const account of openSettingsPlaintext(await freshKeyring(store), row).accounts)
      await check('rights', `The admin may change ${account.name}.`, async () =>
        [await accounts.check(account), await accounts.checkEnding(account)].filter(Boolean).join(' '),
      );
    // A password rotation is what mends this, so it is no failure.
    if (published)
      await check('published', `Tried the published password of ${published.account.name}.`, () =>
        accounts
          .logIn(published.account, published.password)
          .catch((error: unknown) => `It does not log in. ${toKeywardError(error).message}`),
      );
  }
  if (!force)
    await check('holders', `No holder is waited for, so ${idle.name} can get a new password.`, async () =>
      refuseIfHeld(await findHolders(store, row)),
    );
  await check('publish', `${row.usernameSecret} and ${row.passwordSecret} can be written.`, () =>
    rehearse(store, (tx) => publish(tx, scene, { password: newDatabasePassword(), by: nameOf(caller) })),
  );
  const ok = steps.every((step) => step.ok);
  await write(store, (tx) => tx.record(caller, { action: 'source.dryrun', ...aboutSource(row), details: { ok } }));
  return { ok, steps };
}
