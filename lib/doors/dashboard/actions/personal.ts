'use server';

import { revealPersonalPlaintext } from '@/lib/operations/personal/reveal-personal';
import { deletePersonal, setPersonal } from '@/lib/operations/personal/set-personal';
import { personalWrite } from '@/lib/pure/schemas/personal';
import { secretRef } from '@/lib/pure/schemas/secrets';
import { action, change } from '../action';

export const setPersonalAction = change(personalWrite, setPersonal);
export const deletePersonalAction = change(secretRef, deletePersonal);

// As JSON, for the same reason as a secret's value.
export const personalPlaintextAction = action(secretRef, async (store, user, ref) => ({
  json: JSON.stringify(await revealPersonalPlaintext(store, user, ref)),
}));
