// Each step can be taken twice without harm, and none touches the account that is published. So whoever takes the work
// over after a crash simply goes on with the first step that is not on record.
import { KeywardError } from '@/lib/base/errors';
import { plural } from '@/lib/base/text';
import { saveChanges } from '@/lib/operations/changes/edit-secrets';
import { newDatabasePassword } from '@/lib/pure/crypto/database-password';
import type { Step } from '@/lib/pure/schemas/sources';
import type { Source } from '@/lib/store/db/database';
import type { Accounts } from '@/lib/store/outside/accounts';
import { SYSTEM } from '@/lib/store/rights/caller';
import { requireGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { freshKeyring } from '@/lib/store/write';
import { aboutSource, openSettingsPlaintext, turnPlaintext, type SourceRow, type Turn } from './source-row';

export type StepName = Exclude<Step['step'], 'holders' | 'store'>;

/** What a piece of work is to do. It is stored as an envelope. */
export interface Plan {
  action: 'source.rotate' | 'source.retire';
  steps: StepName[];
  /** The pending password. */
  password: string;
  /** Who asked for it. */
  by: string;
  endConnections?: boolean;
}

export interface Scene extends Turn {
  store: Store;
  row: SourceRow;
  accounts: Accounts;
}

export async function sceneOf(store: Store, row: SourceRow): Promise<Scene> {
  const keyring = await freshKeyring(store);
  const settings = openSettingsPlaintext(keyring, row);
  const turn = await turnPlaintext(store.db.sql, keyring, row, settings);
  return { store, row, ...turn, accounts: await store.accountsAt(settings.server) };
}

export interface Done extends Pick<Step, 'message' | 'warning'> {
  /** What commits together with the record of the step. */
  changes?: Partial<Source>;
  commit?: (tx: Transaction) => void | Promise<void>;
}

type Take = (scene: Scene, plan: Plan, confirm: () => Promise<void>) => Done | Promise<Done>;

/** Keyward is the writer, so that whoever asked for the rotation does not become a holder. */
export async function publish(
  tx: Transaction,
  { store, row, idle }: Scene,
  { password, by }: Pick<Plan, 'password' | 'by'>,
): Promise<void> {
  const writes = [
    { name: row.usernameSecret, plaintext: idle.name, template: false },
    { name: row.passwordSecret, plaintext: password, template: false },
  ];
  const client = requireGenuine(tx, 'client', row.client);
  const note = `Password rotation of ${row.name}, by ${by}`;
  await saveChanges(store, tx, SYSTEM, [{ client, kind: 'edit', madeBy: 'sources', note, writes }]);
}

const FOREIGN = 'The account that was published before is not one of the two. End its password yourself.';
const RETIRED = { oldVersion: null, dismissed: '[]' };

export const STEPS: Record<StepName, Take> = {
  async connect({ accounts }) {
    await accounts.connect();
    return { message: 'The admin logs in.' };
  },
  async rights({ accounts, idle }) {
    return { message: `The admin may change ${idle.name}.`, warning: await accounts.check(idle) };
  },
  async set({ accounts, idle }, { password, endConnections }, confirm) {
    const warning = await accounts.setPassword(idle, password, confirm);
    // Its earlier password may be the one that has leaked. A missing right is reported by the last step.
    if (endConnections) await accounts.endConnections(idle).catch(() => 0);
    return { message: `${idle.name} has the new password.`, warning, changes: RETIRED };
  },
  async login({ accounts, idle }, { password }) {
    return { message: `${idle.name} logs in with it.`, warning: await accounts.logIn(idle, password) };
  },
  publish(scene, plan) {
    const { row, idle, published } = scene;
    const now = new Date();
    return {
      message: `${row.usernameSecret} and ${row.passwordSecret} are now those of ${idle.name}.`,
      changes: { rotatedAt: now, oldVersion: published?.version ?? null, checkedAt: now, loginProblem: null },
      async commit(tx) {
        await publish(tx, scene, plan);
        tx.record(SYSTEM, {
          action: 'source.rotate',
          ...aboutSource(row),
          details: { account: idle.name, by: plan.by },
        });
      },
    };
  },
  async published({ accounts, published }) {
    if (!published) throw new KeywardError('conflict', 'No password of the two accounts is published.');
    await accounts.logIn(published.account, published.password);
    return { message: `The published password of ${published.account.name} logs in.` };
  },
  async retire({ accounts, idle, row }, { by }, confirm) {
    const warning = await accounts.setPassword(idle, newDatabasePassword(), confirm);
    return {
      message: `${idle.name} now has a password that nobody knows.`,
      warning: row.oldVersion === null ? FOREIGN : warning,
      changes: RETIRED,
      commit: (tx) =>
        tx.record(SYSTEM, { action: 'source.retire', ...aboutSource(row), details: { account: idle.name, by } }),
    };
  },
  async disconnect({ accounts, idle }) {
    return { message: `Ended ${plural(await accounts.endConnections(idle), 'connection')} of ${idle.name}.` };
  },
};
