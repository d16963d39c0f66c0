import { attempt, KeywardError } from '@/lib/base/errors';
import { hasExpired, iso } from '@/lib/base/time';
import { fingerprintOf } from '@/lib/pure/crypto/api-key';
import type { KeyRecord, KeyStatus, Tier } from '@/lib/pure/schemas/keys';
import type { ApiKey, Orm, Prisma, SqlTime } from '@/lib/store/db/database';

export type KeyRow = ApiKey & { client: { name: string } | null };
export const WITH_CLIENT = { client: { select: { name: true } } } as const;

type Time = SqlTime | null;

export function statusOf({ revokedAt, expiresAt }: { revokedAt: Time; expiresAt: Time }): KeyStatus {
  if (revokedAt !== null) return 'revoked';
  return hasExpired({ expiresAt }) ? 'expired' : 'active';
}

export function isDebugging({
  debugEnabled,
  debugUntil,
}: {
  debugEnabled: boolean | number;
  debugUntil: Time;
}): boolean {
  return Boolean(debugEnabled) && (debugUntil === null || Number(debugUntil) > Date.now());
}

export function whereActive(): Prisma.ApiKeyWhereInput {
  return { revokedAt: null, OR: [{ expiresAt: null }, { expiresAt: { gt: new Date() } }] };
}

/** A forged row may hold anything, and must not take the whole list of keys with it. */
function patternsOf(text: string): string[] {
  try {
    return (JSON.parse(text) as unknown[]).map(String);
  } catch {
    return [];
  }
}

/** A key's `upstreams`, as the id of each by its name. */
export function listedUpstreams(text: string | null): Map<string, unknown> {
  return new Map(text === null ? [] : attempt(() => Object.entries(JSON.parse(text) as object)));
}

export function toKeyRecord(row: KeyRow): KeyRecord {
  return {
    id: row.id,
    fingerprint: fingerprintOf(row.hash),
    label: row.label,
    tier: row.tier as Tier,
    client: row.client?.name ?? null,
    allowedModels: patternsOf(row.allowedModels),
    rateLimitOverride: row.rateLimitOverride,
    debugEnabled: isDebugging(row),
    monitor: Boolean(row.monitor),
    upstreams: [...listedUpstreams(row.upstreams).keys()].sort(),
    monthlyTokens: row.monthlyTokens === null ? null : Number(row.monthlyTokens),
    status: statusOf(row),
    createdAt: row.createdAt.toISOString(),
    expiresAt: iso(row.expiresAt),
    lastUsedAt: iso(row.lastUsedAt),
    revokedAt: iso(row.revokedAt),
  };
}

export const noSuchKey = (): KeywardError => new KeywardError('not_found', 'There is no API key with that id.');

export async function findKey(orm: Orm, id: string): Promise<KeyRow> {
  const row = await orm.apiKey.findUnique({ where: { id }, include: WITH_CLIENT });
  if (row?.id !== id) throw noSuchKey();
  return row;
}
