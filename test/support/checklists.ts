import { listChecklist, listExposure } from '@/lib/operations/checklists/list-exposure';
import { replaceMasterKey } from '@/lib/operations/rotation/replace-master-key';
import { setSensitive } from '@/lib/operations/values/set-sensitive';
import { prepareMasterSeal } from '@/lib/pure/crypto/master-key';
import { readLog } from '@/lib/store/log/read-log';
import { OPERATOR } from '@/lib/store/rights/caller';
import { write } from '@/lib/store/write';

/** An actor's checklist as `client/NAME state`. A key's caller stands for its actor. */
export async function checklistOf(store, who, caller = OPERATOR) {
  const { items } = await listChecklist(store, caller, { actor: who.id ? `key:${who.id}` : who, limit: 1000 });
  return items.map(({ client, name, state }) => `${client}/${name} ${state}`);
}

export const exposureOf = async (store, who, caller = OPERATOR) =>
  (await listExposure(store, caller, { actor: who.id ? `key:${who.id}` : who, limit: 1000 })).items.map(
    ({ client, name }) => `${client}/${name}`,
  );

export const markSetting = (store, client, name, caller = OPERATOR) =>
  setSensitive(store, caller, { client, name, sensitive: false });

/** The database's part of `rotate-key`. */
export const replaceKeys = (store) => replaceMasterKey(store, OPERATOR, { newKey: store.masterKey, dryRun: false });

/** Takes away all that came with digests, as if 0.2.0 had written the rest. */
export async function asWithoutDigests(store) {
  await readLog(store);
  const seal = await prepareMasterSeal(store.masterKey);
  await write(store, async (tx) => {
    for (const table of ['holdings', 'fillings', 'revocations']) await tx.sql.run(`DELETE FROM ${table}`);
    await tx.sql.run('UPDATE client_secrets SET digest = NULL, sketch = NULL');
    await tx.sql.run('UPDATE secrets SET digest = NULL');
    await tx.sql.run('UPDATE "keys" SET made_by = NULL');
    await tx.sql.run('UPDATE state SET upgrades = 3, holdings_seq = NULL');
    await tx.saveKeyring({ ...tx.keyring, digestKeys: [] }, seal);
  });
}
