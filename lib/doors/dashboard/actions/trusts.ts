'use server';

import { createTrust } from '@/lib/operations/trusts/create-trust';
import { deleteTrust } from '@/lib/operations/trusts/delete-trust';
import { updateTrust } from '@/lib/operations/trusts/update-trust';
import { byId } from '@/lib/pure/schemas/common';
import { newTrust, trustUpdate } from '@/lib/pure/schemas/trusts';
import { change } from '../action';

export const createTrustAction = change(newTrust, createTrust);
export const updateTrustAction = change(trustUpdate, updateTrust);
export const deleteTrustAction = change(byId, deleteTrust);
