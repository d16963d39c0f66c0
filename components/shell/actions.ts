import type { z } from 'zod';
import type { Action } from '@/lib/base/result';
import type { Matches } from '@/lib/operations/overview/search-everything';
import type { Invitation } from '@/lib/operations/users/invite-user';
import type { SecretsFile } from '@/lib/pure/formats/write-file';
import type * as audit from '@/lib/pure/schemas/audit';
import type { byId, nothing } from '@/lib/pure/schemas/common';
import type * as keys from '@/lib/pure/schemas/keys';
import type * as rotation from '@/lib/pure/schemas/rotation';
import type * as secrets from '@/lib/pure/schemas/secrets';
import type * as users from '@/lib/pure/schemas/users';

type Takes<Schema extends z.ZodType, Data = unknown> = Action<z.input<Schema>, Data>;

/** The server actions that components may call. The dashboard's layout supplies them, so nothing here imports from app/. */
export interface Actions {
  createClientAction: Takes<typeof secrets.newClient, secrets.ClientRecord>;
  deleteClientAction: Takes<typeof secrets.clientRef>;
  writeSecretAction: Takes<typeof secrets.secretWrite, secrets.WrittenSecret>;
  /** Gives the value as JSON. */
  readPlaintextAction: Takes<typeof secrets.secretRead, string>;
  setNoteAction: Takes<typeof secrets.secretNote>;
  deleteSecretAction: Takes<typeof secrets.secretRef>;
  undeleteSecretAction: Takes<typeof secrets.secretRef>;
  purgeSecretAction: Takes<typeof secrets.secretRef>;
  purgeVersionAction: Takes<typeof secrets.versionRef>;
  restoreVersionAction: Takes<typeof secrets.versionRef, secrets.WrittenSecret>;
  importSecretsAction: Takes<typeof secrets.secretImport, secrets.ImportResult>;
  exportPlaintextAction: Takes<typeof secrets.secretExport, SecretsFile>;

  issueKeyAction: Takes<typeof keys.newKey, keys.IssuedKey>;
  updateKeyAction: Takes<typeof keys.keyUpdate>;
  reissueKeyAction: Takes<typeof keys.keyReissue, keys.IssuedKey>;
  revokeKeysAction: Takes<typeof keys.keyRevocation>;
  identifyKeyAction: Takes<typeof keys.pastedKey, keys.KeyRecord>;

  startRotationAction: Takes<typeof rotation.newRotation, rotation.RotationRecord>;
  pauseRotationAction: Takes<typeof byId>;
  resumeRotationAction: Takes<typeof byId>;
  rollBackRotationAction: Takes<typeof byId>;
  destroyDataKeyAction: Takes<typeof rotation.dataKeyRef>;

  inviteUserAction: Takes<typeof users.invitation, Invitation>;
  resetSignInAction: Takes<typeof byId, Invitation>;
  changeRoleAction: Takes<typeof users.roleChange>;
  disableUserAction: Takes<typeof users.disabling>;
  enableUserAction: Takes<typeof byId>;

  confirmIdentityAction: Takes<typeof users.confirmation>;
  changePasswordAction: Takes<typeof users.passwordChange>;
  beginSecondFactorAction: Takes<typeof nothing, { seed: string; uri: string }>;
  confirmSecondFactorAction: Takes<typeof users.oneTimeCode, string[]>;
  removeSecondFactorAction: Takes<typeof nothing>;
  endSessionAction: Takes<typeof byId>;
  signOutAction: Takes<typeof nothing>;

  verifyChainAction: Takes<typeof nothing, audit.ChainReport>;
  markReviewedAction: Takes<typeof audit.reviewMark>;
  confirmBackupAction: Takes<typeof nothing>;
  searchAction: Takes<typeof secrets.nameQuery, Matches>;
}
