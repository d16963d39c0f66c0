import { KeywardError } from '@/lib/base/errors';
import { iso } from '@/lib/base/time';
import type { NewWebhook, WebhookRecord } from '@/lib/pure/schemas/webhooks';
import type { Subject } from '@/lib/store/chain/event';
import type { Orm, Webhook } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { sealedSettings } from '@/lib/store/keyring/sealed-settings';

/** Which events it gets. */
export type Choice = Pick<NewWebhook, 'actions' | 'client' | 'eachSecret'> & Pick<WebhookRecord, 'outcomes'>;

export interface Settings extends Choice, Pick<NewWebhook, 'url' | 'format' | 'headers'> {
  name: string;
  secret: string;
  /** Oldest first. An event goes by the choice that held at its time, so that an edit sends no old ones. */
  earlier?: (Choice & { upTo: number })[];
}

export const sealedWebhook = sealedSettings<'webhook', Settings, Webhook>('webhook', () => 'The webhook');

export const aboutWebhook = ({ id, name }: { id: string; name?: string }): Subject => ({
  target: `webhook:${id}`,
  targetName: name,
});

export const webhookLease = (id: string): string => `webhook/${id}`;

export function toWebhookRecord(keyring: Keyring, row: Webhook): WebhookRecord {
  const opened = sealedWebhook.plaintextOrNone(keyring, row);
  const settings: Partial<Settings> = opened ?? {};
  const {
    url,
    name = row.id,
    actions = [],
    outcomes = [],
    client = null,
    format = 'standard',
    eachSecret = false,
  } = settings;
  return {
    id: row.id,
    name,
    origin: url ? new URL(url).origin : '',
    actions,
    outcomes,
    client,
    format,
    headerNames: Object.keys(settings.headers ?? {}),
    eachSecret,
    readable: opened !== undefined,
    failingSince: iso(row.failingSince),
    nextAttemptAt: iso(row.nextAttemptAt),
    createdAt: row.createdAt.toISOString(),
  };
}

export async function findWebhook(orm: Orm, id: string): Promise<Webhook> {
  const row = await orm.webhook.findUnique({ where: { id } });
  if (row?.id !== id) throw new KeywardError('not_found', 'There is no webhook with that id.');
  return row;
}
