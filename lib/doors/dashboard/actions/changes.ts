'use server';

import { copySecrets } from '@/lib/operations/changes/copy-secrets';
import { editSecrets } from '@/lib/operations/changes/edit-secrets';
import { undoChange } from '@/lib/operations/changes/undo-change';
import * as schemas from '@/lib/pure/schemas/changes';
import { action, change } from '../action';

export const editSecretsAction = change(schemas.editList, editSecrets);
export const previewEditsAction = action(schemas.editList, (store, user, input) =>
  editSecrets(store, user, { ...input, dryRun: true }),
);
export const copySecretsAction = change(schemas.copying, copySecrets);
export const undoChangeAction = change(schemas.changeRef, (store, user, ref) =>
  undoChange(store, user, { ...ref, dryRun: false }),
);
export const previewUndoAction = action(schemas.changeRef, (store, user, ref) =>
  undoChange(store, user, { ...ref, dryRun: true }),
);
