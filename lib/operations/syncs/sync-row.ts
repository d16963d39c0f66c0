import { KeywardError } from '@/lib/base/errors';
import { tagOf } from '@/lib/operations/fetching/export-secrets';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { LeftOut } from '@/lib/pure/platforms/plan-push';
import type { Destination } from '@/lib/pure/platforms/platform';
import { PLATFORMS, type SyncKind } from '@/lib/pure/platforms/platforms';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { SyncRef } from '@/lib/pure/schemas/syncs';
import { about, type Actor, type ClientSubject } from '@/lib/store/chain/event';
import type { Connection, Prisma, Sync } from '@/lib/store/db/database';
import { sealedSettings } from '@/lib/store/keyring/sealed-settings';
import { sendingTo } from '@/lib/store/outside/connect-platform';
import { allow, allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { shownName, type ClientState } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';

export const OF_CLIENT = { client: true } as const;
export type SyncRow = Prisma.SyncGetPayload<{ include: typeof OF_CLIENT }>;

export interface Settings {
  /** Sealed with the rest, so that no change to the database can have another client's values sent. */
  clientId: string;
  kind: SyncKind;
  target: Record<string, string>;
  token: string;
  baseUrl: string | null;
  names: string[];
  deployHook: string | null;
  /** Who gave the token. `actors` also has those who have changed the target since: they chose who gets the values. */
  setUpBy: { name: string; actors: string[]; distrusted?: true };
}

export const sealedSync = sealedSettings<'sync', Settings, Sync>(
  'sync',
  ({ name }) => `The sync ${name}`,
  ({ clientId }, row) => clientId === row.clientId,
);

export const baseUrlOf = ({ kind, target, baseUrl }: Settings): string =>
  (baseUrl ?? PLATFORMS[kind].baseUrl(target)).replace(/\/+$/, '');

export function whereOf({ kind, target, baseUrl }: Settings): string {
  return `${PLATFORMS[kind].name}: ${PLATFORMS[kind].describe(target)}${baseUrl ? ` at ${new URL(baseUrl).host}` : ''}`;
}

export const destinationOf = (settings: Settings): string =>
  sha256Hex(`${settings.kind} ${baseUrlOf(settings)} ${PLATFORMS[settings.kind].describe(settings.target)}`);

export function connect(settings: Settings, signal?: AbortSignal): Destination {
  const { kind, target, token } = settings;
  const baseUrl = baseUrlOf(settings);
  return PLATFORMS[kind].connect(target, { baseUrl, token, send: sendingTo(baseUrl, signal) });
}

export const deploys = ({ kind, target }: Settings): boolean => PLATFORMS[kind].deploys?.(target) ?? false;

/** `accepted` are the names that an admin has seen left out, and has pushed all the same. */
export interface Omissions {
  groups: LeftOut[];
  accepted: string[];
}

export const NONE_LEFT_OUT = JSON.stringify({ groups: [], accepted: [] } satisfies Omissions);
export const omissionsOf = ({ leftOut }: Sync): Omissions => JSON.parse(leftOut) as Omissions;

export const tagFor = (client: Parameters<typeof tagOf>[0]): string => tagOf(client, 'sync');
export const aboutSync = ({ client, name }: SyncRow): ClientSubject => about.sync(client.name, name);
export const nameOfSync = ({ client, name }: { client: { name: string }; name: string }): string =>
  `${client.name}/${name}`;

/** It reads as itself, whoever has asked for the push. */
export const actorOfSync = (row: SyncRow): Actor => ({ actor: `sync:${row.id}`, actorName: nameOfSync(row), ip: null });

export const syncHasChanged = (): KeywardError =>
  new KeywardError('conflict', 'The sync has just been changed or deleted. Look at it again.');

export async function reloadSync({ orm }: Connection, { id }: { id: string }): Promise<SyncRow> {
  const row = await orm.sync.findUnique({ where: { id }, include: OF_CLIENT });
  if (!row) throw syncHasChanged();
  return row;
}

/** No grant reaches a sync, since it sends values wherever it is told to. */
export async function allowOnSyncs(
  store: Store,
  caller: Caller,
  action: AuditAction,
  subject: ClientSubject,
): Promise<ClientState> {
  await allow(store, caller, action, subject);
  return allowOnClient(store, caller, action, subject);
}

export async function allowOnSync(store: Store, caller: Caller, action: AuditAction, ref: SyncRef): Promise<SyncRow> {
  const { id: clientId } = await allowOnSyncs(store, caller, action, about.sync(ref.client, ref.name));
  const where = { clientId_name: { clientId, name: ref.name } };
  const row = await store.db.orm.sync.findUnique({ where, include: OF_CLIENT });
  if (!row) throw new KeywardError('not_found', `${ref.client} has no sync named ${shownName(ref.name)}.`);
  return row;
}
