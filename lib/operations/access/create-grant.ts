import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { allowOnKey } from '@/lib/operations/keys/allow-on-key';
import { findKey } from '@/lib/operations/keys/key-record';
import { findTrust } from '@/lib/operations/trusts/trust-record';
import { findUserByEmail } from '@/lib/operations/users/user-row';
import { coversNothing, scopeOf, type Level, type Scope } from '@/lib/pure/access';
import { newId } from '@/lib/pure/crypto/id';
import type { GivenGrant, GrantRecord, GrantSubject, GrantTerms, newGrant } from '@/lib/pure/schemas/access';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { about } from '@/lib/store/chain/event';
import type { Grant } from '@/lib/store/db/database';
import { signed, type KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient, allowSomewhere, recordingRefusal } from '@/lib/store/rights/allow';
import { nameOf, type Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { requireGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { aboutGrant, toGrantRecord, WITH_NAMES } from './grant-record';
import { findGroup } from './list-groups';
import { requireMayGive } from './may-give';

type Holder = Partial<Pick<Grant, 'userId' | 'groupId' | 'keyId' | 'trustId' | 'trustName'>>;

export async function storeGrant(
  tx: Transaction,
  caller: Caller,
  grant: Holder & Scope & Pick<Grant, 'level' | 'expiresAt'>,
): Promise<GrantRecord> {
  const { userId, groupId, keyId, trustId, trustName, level, clientId, project, environment, expiresAt } = grant;
  const fields = {
    id: newId(),
    userId,
    groupId,
    keyId,
    trustId,
    trustName,
    level,
    clientId,
    project,
    environment,
    expiresAt,
    grantedBy: nameOf(caller),
  };
  const data = { ...signed(tx.keyring, 'grant', fields), createdAt: tx.now };
  const record = toGrantRecord(await tx.orm.grant.create({ data, include: WITH_NAMES }));
  tx.record(caller, { action: 'grant.create', ...aboutGrant(record) });
  return record;
}

async function findHolder(tx: Transaction, { kind, name }: GrantSubject, level: Level): Promise<Holder> {
  if (kind === 'user') return { userId: (await findUserByEmail(tx, name, 'subject')).id };
  if (kind === 'group') return { groupId: requireGenuine(tx, 'group', await findGroup(tx.orm, name)).id };
  if (level === 'manage')
    throw new KeywardError('invalid_input', `A ${kind} can be given list, read or write, but not manage.`, {
      field: 'level',
    });
  if (kind === 'trust') {
    const trust = requireGenuine(tx, 'trust', await findTrust(tx.orm, name));
    return { trustId: trust.id, trustName: trust.name };
  }
  const key = requireGenuine(tx, 'apiKey', await findKey(tx.orm, name));
  if (key.tier === 'admin')
    throw new KeywardError('invalid_input', 'An admin key may do everything already. Issue a client key.', {
      field: 'subject',
    });
  if (key.revokedAt)
    throw new KeywardError('conflict', 'This key is revoked, and that is permanent. Issue a new key.', {
      field: 'subject',
    });
  return { keyId: key.id };
}

/** A grant that the caller may give. */
export type AllowedGrant = Scope & { level: Level; expiresAt: Date | null; client: KnownClient | undefined };

export async function allowGrant(store: Store, caller: Caller, terms: GrantTerms): Promise<AllowedGrant> {
  const { level, project = null, environment = null, expiresAt = null } = terms;
  const reach = await allowSomewhere(store, caller, 'grant.create');
  if (terms.client && (project ?? environment))
    throw new KeywardError(
      'invalid_input',
      'A grant is for one client, or for a project and environment, but not for both.',
      { field: 'client' },
    );
  const client = terms.client
    ? await allowOnClient(store, caller, 'grant.create', about.client(terms.client))
    : undefined;
  const scope = { clientId: client?.id ?? null, project, environment };
  try {
    requireMayGive(reach, { ...(client ? scopeOf(client) : scope), expiresAt });
  } catch (error) {
    await recordingRefusal(store, caller, { action: 'grant.create', client: client?.name })(error);
  }
  return { ...scope, level, expiresAt, client };
}

export async function addGrant(
  tx: Transaction,
  caller: Caller,
  subject: GrantSubject,
  grant: AllowedGrant,
): Promise<GrantRecord> {
  const holder = await findHolder(tx, subject, grant.level);
  if (grant.client) await reloadClient(tx.orm, grant.client);
  // A request reads all of its caller's grants, and a list's query names them all.
  const { keyId = null, trustId = null } = holder;
  if ((await tx.orm.grant.count({ where: { keyId, trustId } })) >= LIMITS.grants)
    throw new KeywardError(
      'conflict',
      'Users and groups together are limited to 10,000 grants, and so is each key and trust. Remove some, or grant by project or environment.',
    );
  return storeGrant(tx, caller, { ...holder, ...grant });
}

export async function createGrant(
  store: Store,
  caller: Caller,
  { subject, ...terms }: z.output<typeof newGrant>,
): Promise<GivenGrant> {
  const grant = await allowGrant(store, caller, terms);
  if (subject.kind === 'key') await allowOnKey(store, caller, 'grant.create', subject.name);
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const record = await addGrant(tx, caller, subject, grant);
    const labels = { project: grant.project ?? undefined, environment: grant.environment ?? undefined };
    if (!(labels.project ?? labels.environment) || (await tx.orm.client.findFirst({ where: labels }))) return record;
    return { ...record, warning: coversNothing(record) };
  });
}
