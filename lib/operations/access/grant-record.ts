import { hasExpired, iso } from '@/lib/base/time';
import { describeScope, type Level } from '@/lib/pure/access';
import type { GrantRecord } from '@/lib/pure/schemas/access';
import type { Happening } from '@/lib/store/chain/event';
import type { Grant, Prisma } from '@/lib/store/db/database';
import { reaches, type Reach } from '@/lib/store/rights/reach';
import { keepGenuine, requireGenuine } from '@/lib/store/rights/signed-rows';
import { keepReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';

export const WITH_NAMES = {
  user: { select: { email: true, name: true } },
  group: { select: { name: true } },
  key: { select: { label: true } },
  client: { select: { name: true } },
} as const;

export type GrantRow = Prisma.GrantGetPayload<{ include: typeof WITH_NAMES }>;

function subjectOf({
  user,
  group,
  key,
  keyId,
  trustId,
  trustName,
}: GrantRow): Pick<GrantRecord, 'subject' | 'subjectName'> {
  if (user) return { subject: `user:${user.email}`, subjectName: user.name };
  if (group) return { subject: `group:${group.name}`, subjectName: group.name };
  if (trustId) return { subject: `trust:${trustId}`, subjectName: trustName ?? '' };
  return { subject: `key:${keyId}`, subjectName: key?.label ?? '' };
}

export function toGrantRecord(row: GrantRow): GrantRecord {
  const { id, project, environment, grantedBy } = row;
  return {
    id,
    ...subjectOf(row),
    level: row.level as Level,
    client: row.client?.name ?? null,
    project,
    environment,
    expiresAt: iso(row.expiresAt),
    expired: hasExpired(row),
    createdAt: row.createdAt.toISOString(),
    grantedBy,
  };
}

export function aboutGrant(grant: GrantRecord): Omit<Happening, 'action'> {
  const { id, subject, subjectName, level, client, expiresAt } = grant;
  return {
    target: subject,
    targetName: subjectName,
    client,
    details: { access: `${level} on ${describeScope(grant)}`, expiresAt, grant: id },
  };
}

/** Keeps the grants whose whole scope is within reach. */
export async function keepReachedGrants(store: Store, reach: Reach, rows: GrantRow[]): Promise<GrantRow[]> {
  const genuine = await keepGenuine(store, 'grant', rows);
  const onClients = new Set(await keepReached(store, reach, genuine, ({ client }) => client?.name));
  return genuine.filter((row) => (row.clientId === null ? reaches(reach, row) : onClients.has(row)));
}

export async function liveGrantsOfKey(tx: Transaction, keyId: string): Promise<Grant[]> {
  const rows = await tx.orm.grant.findMany({ where: { keyId }, orderBy: { id: 'asc' } });
  return rows.map((row) => requireGenuine(tx, 'grant', row)).filter((row) => row.keyId === keyId && !hasExpired(row));
}
