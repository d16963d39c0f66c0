import { randomBytes } from 'node:crypto';
import { Secret, TOTP } from 'otpauth';
import { plainLog } from '@/lib/base/log';
import { DAY, fromNow } from '@/lib/base/time';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { makeCheckpoint } from '@/lib/operations/audit/verify-chain';
import { deleteSecret } from '@/lib/operations/changes/delete-secret';
import { writeSecret } from '@/lib/operations/changes/write-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { openCustody } from '@/lib/operations/custody/custody';
import { withInstallation } from '@/lib/operations/custody/open-installation';
import { bootstrapAdminKey } from '@/lib/operations/keys/admin-key';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { destroyDataKey } from '@/lib/operations/rotation/destroy-data-key';
import { startRotation } from '@/lib/operations/rotation/start-rotation';
import { workOnRotation } from '@/lib/operations/rotation/work-on-rotation';
import { claimServer } from '@/lib/operations/users/claim-server';
import { beginSecondFactor, confirmSecondFactor } from '@/lib/operations/users/second-factor';
import { OPERATOR, type UserCaller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { inThePast } from '../demo/past';

export { FIELDS } from '@/lib/store/config/config';

const client = 'app';
/** Each secret's versions, oldest first. */
const VERSIONS = {
  PASSWORD: ['first', 'second', 'third'],
  AWKWARD: ['two\r\nlines, "quotes", \0, é and 🔑'],
  EMPTY: [''],
  DELETED: ['can be brought back'],
};

async function addSecrets(store: Store, admin: UserCaller): Promise<void> {
  await createClient(store, admin, { name: client });
  for (const [name, values] of Object.entries(VERSIONS))
    for (const value of values) await writeSecret(store, admin, { client, name, value, note: `About ${name}` });
}

async function addKeys(store: Store, admin: UserCaller): Promise<Record<string, string>> {
  const active = await issueKey(store, admin, { label: 'Active', tier: 'client', client });
  const expired = await issueKey(store, admin, { label: 'Expired', tier: 'client', expiresAt: fromNow(DAY) });
  const revoked = await issueKey(store, admin, { label: 'Revoked', tier: 'client' });
  await revokeKeys(store, admin, { ids: [revoked.id], evenLastAdminKey: false });
  return { active: active.key, expired: expired.key, revoked: revoked.key };
}

async function addSecondFactor(store: Store, admin: UserCaller): Promise<{ seed: string; recoveryCodes: string[] }> {
  const { seed } = await beginSecondFactor(store, admin);
  const code = new TOTP({ secret: Secret.fromBase32(seed) }).generate();
  return { seed, recoveryCodes: await confirmSecondFactor(store, admin, { code }) };
}

async function fill(store: Store, goTo: (millisecondsAgo: number) => void): Promise<object> {
  const user = { name: 'Admin', email: 'admin@example.com', password: randomBytes(12).toString('base64url') };
  const key = (await bootstrapAdminKey(store))?.key ?? '';
  const { caller: admin } = await claimServer(store, { kind: 'anonymous', ip: '192.0.2.1' }, { ...user, key });
  await addSecrets(store, admin);
  const keys = { admin: key, ...(await addKeys(store, admin)) };
  const factor = await addSecondFactor(store, admin);

  goTo(0);
  await archiveOldEvents({ ...store, config: { ...store.config, auditRetentionDays: 1 } });
  await startRotation(store, OPERATOR, { dryRun: false, skipUnreadable: false, reason: 'routine' });
  while (await workOnRotation(store));
  await destroyDataKey(store, OPERATOR, { version: 1 });
  await deleteSecret(store, OPERATOR, { client, name: 'DELETED' });
  const checkpoint = await makeCheckpoint(store, OPERATOR);
  return { client, versions: VERSIONS, keys, user: { ...user, ...factor }, checkpoint };
}

/** Puts one of each kind of record into an empty data directory, and returns what it must give back. */
export async function seedRelease(dataDir: string): Promise<object> {
  const custody = openCustody({ dataDir }, { log: plainLog(), dockerSecrets: dataDir });
  let contents = {};
  await inThePast(async (goTo) => {
    goTo(5 * DAY);
    contents = await withInstallation(custody, { as: 'server' }, ({ store }) => fill(store, goTo));
  });
  return contents;
}
