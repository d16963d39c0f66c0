'use server';

import { copySecrets } from '@/lib/operations/changes/copy-secrets';
import { editSecrets } from '@/lib/operations/changes/edit-secrets';
import { undoChange } from '@/lib/operations/changes/undo-change';
import { overridable } from '@/lib/operations/protection/overridable';
import * as schemas from '@/lib/pure/schemas/changes';
import { action, change } from '../action';

export const editSecretsAction = change(schemas.editList, overridable(editSecrets));
export const previewEditsAction = action(schemas.editList, (store, user, input) =>
  editSecrets(store, user, { ...input, dryRun: true }),
);
export const copySecretsAction = change(schemas.copying, overridable(copySecrets));
export const undoChangeAction = change(schemas.undoing, (store, user, ref) =>
  overridable(undoChange)(store, user, { ...ref, dryRun: false }),
);
export const previewUndoAction = action(schemas.undoing, (store, user, ref) =>
  undoChange(store, user, { ...ref, dryRun: true }),
);
