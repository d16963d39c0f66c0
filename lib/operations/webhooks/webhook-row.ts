import { KeywardError } from '@/lib/base/errors';
import { iso } from '@/lib/base/time';
import type { NewWebhook, WebhookRecord } from '@/lib/pure/schemas/webhooks';
import type { Orm, Webhook } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { openPlaintext, requirePlaintext, rowContext, sealValue, type Opened } from '@/lib/store/keyring/seal-value';

/** Which events it gets. */
export type Choice = Pick<NewWebhook, 'actions' | 'client' | 'eachSecret'> & Pick<WebhookRecord, 'outcomes'>;

/** All of it is in one envelope, so no change to the database can send events elsewhere. */
export interface Settings extends Choice, Pick<NewWebhook, 'url' | 'format' | 'headers'> {
  name: string;
  secret: string;
  /** Oldest first. An event goes by the choice that held at its time, so that an edit sends no old ones. */
  earlier?: (Choice & { upTo: number })[];
}

const contextOf = (id: string): string => rowContext('webhooks', id, 'settings');
const open = (keyring: Keyring, { id, settings }: Webhook): Opened => openPlaintext(keyring, settings, contextOf(id));

export function sealWebhook(
  keyring: Keyring,
  id: string,
  settings: Settings,
): Pick<Webhook, 'settings' | 'keyVersion'> {
  return { settings: sealValue(keyring, JSON.stringify(settings), contextOf(id)), keyVersion: keyring.current };
}

export function webhookPlaintext(keyring: Keyring, row: Webhook): Settings {
  return JSON.parse(requirePlaintext(open(keyring, row), 'The webhook')) as Settings;
}

export function toWebhookRecord(keyring: Keyring, row: Webhook): WebhookRecord {
  const readable = 'plaintext' in open(keyring, row);
  const settings: Partial<Settings> = readable ? webhookPlaintext(keyring, row) : {};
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
    readable,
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
