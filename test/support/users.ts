import { Secret, TOTP } from 'otpauth';
import { createGrant } from '@/lib/operations/access/create-grant';
import { createClient } from '@/lib/operations/clients/create-client';
import { toKeyCaller } from '@/lib/operations/keys/find-bearer';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { findKey } from '@/lib/operations/keys/key-record';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { claimServer } from '@/lib/operations/users/claim-server';
import { acceptInvitation, inviteUser } from '@/lib/operations/users/invite-user';
import { beginSecondFactor, confirmSecondFactor } from '@/lib/operations/users/second-factor';
import { findSignedInUser, startSession } from '@/lib/operations/users/sessions';
import { findUser } from '@/lib/operations/users/user-row';
import { newGrant } from '@/lib/pure/schemas/access';
import { parse } from '@/lib/pure/schemas/common';
import { OPERATOR } from '@/lib/store/rights/caller';
import { write } from '@/lib/store/write';
import { put } from './store';

export const PASSWORD = 'a long enough password';
export const visitorAt = (ip = '192.0.2.1') => ({ kind: 'anonymous', ip });

/** Returns the admin's session: its `token` and its `caller`. */
export async function firstAdmin(store, email = 'admin@example.com') {
  const { key } = await issueKey(store, OPERATOR, { label: 'Admin', tier: 'admin' });
  return claimServer(store, visitorAt(), { key, name: 'Admin', email, password: PASSWORD });
}

export async function joined(store, role, email = `second-${role}@example.com`) {
  const { token } = await inviteUser(store, OPERATOR, { name: role, email, role });
  return acceptInvitation(store, visitorAt(), { token, password: PASSWORD });
}

/** A new client key, as the gate would make a caller of it. */
export async function keyCaller(store, settings) {
  const { id } = await issueKey(store, OPERATOR, { label: 'Key', tier: 'client', ...settings });
  const row = await findKey(store.db.orm, id);
  return toKeyCaller({ ...row, client: row.client?.name ?? null }, null);
}

/** A member with these grants. Each call of the result is a new request of theirs. */
export async function memberWith(store, grants, email = 'member@example.com') {
  const { id } = await inviteUser(store, OPERATOR, { name: 'Member', email, role: 'member', grants });
  const { token } = await write(store, async (tx) => startSession(tx, visitorAt(), await findUser(tx.orm, id), 'test'));
  return () => findSignedInUser(store, token, null);
}

export const grant = (store, subject, terms, caller = OPERATOR) =>
  createGrant(store, caller, parse(newGrant, { subject, ...terms }));

/** The code of a refusal, or `allowed`. */
export const outcomeOf = (attempt) =>
  attempt.then(
    () => 'allowed',
    (error) => error.code,
  );

export async function enrol(store, caller) {
  const app = new TOTP({ secret: Secret.fromBase32((await beginSecondFactor(store, caller)).seed) });
  return confirmSecondFactor(store, caller, { code: app.generate() });
}

/** Adds the client `app` in dev, and `vault` in prod. Each has the secret A. */
export async function devAndProd(store) {
  for (const [client, environment] of [
    ['app', 'dev'],
    ['vault', 'prod'],
  ]) {
    await createClient(store, OPERATOR, { name: client, project: 'shop', environment });
    await put(store, 'A', environment, { client });
  }
  return store;
}

export const tryRead = async (store, caller, client) =>
  outcomeOf(readSecretPlaintext(store, await caller, { client, name: 'A' }));
