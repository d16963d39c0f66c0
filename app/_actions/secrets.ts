'use server';

import * as schemas from '@/lib/schemas/secrets';
import { createClient } from '@/lib/secrets/create-client';
import { deleteClient } from '@/lib/secrets/delete-client';
import { deleteSecret, undeleteSecret } from '@/lib/secrets/delete-secret';
import { exportSecretsPlaintext } from '@/lib/secrets/export-secrets';
import { importSecrets } from '@/lib/secrets/import-secrets';
import { purgeSecret, purgeVersion } from '@/lib/secrets/purge-secret';
import { readSecretPlaintext } from '@/lib/secrets/read-secret';
import { restoreVersion } from '@/lib/secrets/secret-history';
import { setNote } from '@/lib/secrets/set-note';
import { writeSecret } from '@/lib/secrets/write-secret';
import { action, change } from '../_server/action';

export const createClientAction = action(schemas.newClient, createClient);
export const deleteClientAction = action(schemas.clientRef, deleteClient);
export const writeSecretAction = change(schemas.secretWrite, writeSecret);
export const setNoteAction = change(schemas.secretNote, setNote);
export const deleteSecretAction = change(schemas.secretRef, deleteSecret);
export const undeleteSecretAction = change(schemas.secretRef, undeleteSecret);
export const purgeSecretAction = change(schemas.secretRef, purgeSecret);
export const purgeVersionAction = change(schemas.versionRef, purgeVersion);
export const restoreVersionAction = change(schemas.versionRef, restoreVersion);
export const importSecretsAction = action(schemas.secretImport, importSecrets);
export const exportPlaintextAction = action(schemas.secretExport, exportSecretsPlaintext);

// As JSON, because React sends a long string as raw text, and a leading byte-order mark would not survive that.
export const readPlaintextAction = action(schemas.secretRead, async (store, user, input) =>
  JSON.stringify((await readSecretPlaintext(store, user, input)).value),
);
