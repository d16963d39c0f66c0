'use server';

import { undeleteSecret } from '@/lib/operations/changes/delete-secret';
import { purgeSecret, purgeVersion } from '@/lib/operations/changes/purge-secret';
import { restoreVersion } from '@/lib/operations/changes/restore-version';
import { setNote } from '@/lib/operations/changes/set-note';
import { writeSecret } from '@/lib/operations/changes/write-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { deleteClient, listLosses } from '@/lib/operations/clients/delete-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { setDue } from '@/lib/operations/due/set-due';
import { exportSecretsPlaintext } from '@/lib/operations/fetching/export-secrets';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { overridable } from '@/lib/operations/protection/overridable';
import { listSecretNames } from '@/lib/operations/secrets/list-secrets';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import * as schemas from '@/lib/pure/schemas/secrets';
import { action, change } from '../action';

export const createClientAction = action(schemas.newClient, createClient);
export const updateClientAction = change(schemas.clientUpdate, overridable(updateClient));
export const deleteClientAction = action(schemas.clientDeletion, deleteClient);
export const lossesOfClientAction = action(schemas.clientRef, listLosses);
export const secretNamesAction = action(schemas.clientRef, listSecretNames);
export const writeSecretAction = change(schemas.secretWrite, writeSecret);
export const setNoteAction = change(schemas.secretNote, setNote);
export const setDueAction = change(schemas.secretDue, setDue);
export const undeleteSecretAction = change(schemas.secretRef, undeleteSecret);
export const purgeSecretAction = change(schemas.secretRef, purgeSecret);
export const purgeVersionAction = change(schemas.versionRef, purgeVersion);
export const restoreVersionAction = change(schemas.restoring, restoreVersion);
export const importSecretsAction = action(schemas.secretImport, overridable(importSecrets));
export const exportPlaintextAction = action(schemas.secretExport, exportSecretsPlaintext);

// As JSON, because React sends a long string as raw text, and a leading byte-order mark would not survive that.
export const readPlaintextAction = action(schemas.secretRead, async (store, user, input) => {
  const { value, ...about } = await readSecretPlaintext(store, user, input);
  return { json: JSON.stringify(value), version: about.version, from: about.from, template: about.template };
});
