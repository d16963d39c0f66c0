import { changeSecrets } from '@/lib/operations/changes/edit-secrets';
import { listChanges } from '@/lib/operations/changes/list-changes';
import { undoChange } from '@/lib/operations/changes/undo-change';
import { createClient } from '@/lib/operations/clients/create-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { exportSecretsPlaintext } from '@/lib/operations/fetching/export-secrets';
import { changeBody } from '@/lib/pure/schemas/changes';
import { parse } from '@/lib/pure/schemas/common';
import { OPERATOR } from '@/lib/store/rights/caller';
import { newStore } from './store';

export const template = (value) => ({ value, template: true });

/** `body` is as the API takes it. */
export const change = async (store, client, body, caller = OPERATOR) =>
  changeSecrets(store, caller, { client, ...parse(changeBody, body) });
export const include = (store, client, includes, caller = OPERATOR) =>
  updateClient(store, caller, { client, includes });
export const undo = (store, client, revision, dryRun = false) =>
  undoChange(store, OPERATOR, { client, revision, dryRun });
export const changesOf = async (store, client) => (await listChanges(store, OPERATOR, { client, limit: 100 })).items;
export const valuesOf = async (store, client, caller = OPERATOR) =>
  JSON.parse((await exportSecretsPlaintext(store, caller, { client, format: 'json' })).plaintext);

/** A store with these clients and their secrets. A client named `shop-dev` gets those labels. */
export async function storeOf(clients, options) {
  const store = await newStore(options);
  for (const [name, set] of Object.entries(clients)) {
    const [, project, environment] = /^(\w+)-(\w+)$/.exec(name) ?? [];
    await createClient(store, OPERATOR, { name, project, environment });
    if (Object.keys(set).length > 0) await change(store, name, { set });
  }
  return store;
}
