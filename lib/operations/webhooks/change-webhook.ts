import { randomBytes } from 'node:crypto';
import { givenIn } from '@/lib/base/changes';
import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';
import { webUrl } from '@/lib/base/url';
import { newId } from '@/lib/pure/crypto/id';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { CreatedWebhook, NewWebhook, SavedWebhook, WebhookUpdate } from '@/lib/pure/schemas/webhooks';
import { SECRET_PREFIX } from '@/lib/pure/webhook-message';
import { refuseAddress } from '@/lib/store/outside/call-out';
import { endLease } from '@/lib/store/processes/lease';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { lookUpClient, noSuchClient } from '@/lib/store/rights/find-client';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { actionsMatching, usualOutcomes } from './choose-events';
import { aboutWebhook, findWebhook, sealedWebhook, toWebhookRecord, webhookLease, type Choice } from './webhook-row';

const MOST_EARLIER_CHOICES = 20;

function warnOfTypos(store: Store, patterns: string[]): string | undefined {
  const idle = patterns.filter((pattern) => actionsMatching(store, [pattern]).length === 0);
  return idle.length > 0 ? `No action matches ${someNames(idle)}. The audit page’s filter lists them all.` : undefined;
}

function checkedUrl(text: string): URL {
  const url = webUrl(text);
  if (!url)
    throw new KeywardError(
      'invalid_input',
      'The URL starts with https:// or http://, and has no user or password. Put those in a header.',
      { field: 'url' },
    );
  refuseAddress(url, 'url');
  return url;
}

/** It gets the events after that of its own creation. */
export async function createWebhookPlaintext(store: Store, caller: Caller, input: NewWebhook): Promise<CreatedWebhook> {
  await allow(store, caller, 'webhook.create');
  requireRecentSignIn(caller);
  const url = checkedUrl(input.url);
  const { actions, outcomes = usualOutcomes(store, actions), client, format } = input;
  const id = newId();
  const name = input.name || url.host;
  const secret = SECRET_PREFIX + randomBytes(32).toString('base64');
  return write(store, async (tx) => {
    if (client && !(await lookUpClient(tx.sql, client))) throw noSuchClient(client);
    if ((await tx.orm.webhook.count()) >= LIMITS.webhooks)
      throw new KeywardError('conflict', `There can be ${LIMITS.webhooks} webhooks. Delete one first.`);
    const sealed = sealedWebhook.seal(tx.keyring, id, { ...input, outcomes, name, secret });
    const row = await tx.orm.webhook.create({
      data: { id, createdAt: tx.now, doneSeq: tx.nextEvent().seq, ...sealed },
    });
    tx.record(caller, {
      action: 'webhook.create',
      ...aboutWebhook({ id, name }),
      details: { host: url.host, actions, outcomes, client, format },
    });
    return { ...toWebhookRecord(tx.keyring, row), secret, warning: warnOfTypos(store, actions) };
  });
}

const choiceOf = ({ actions, outcomes, client, eachSecret }: Choice): Choice => ({
  actions,
  outcomes,
  client,
  eachSecret,
});

/** It keeps its signing secret and its place in the log. Events that wait go to the new URL at once. */
export async function updateWebhook(
  store: Store,
  caller: Caller,
  { id, basedOn, ...changes }: WebhookUpdate,
): Promise<SavedWebhook> {
  await allow(store, caller, 'webhook.update');
  requireRecentSignIn(caller);
  const given = givenIn(changes);
  return write(store, async (tx) => {
    const row = await findWebhook(tx.orm, id);
    const old = sealedWebhook.plaintext(tx.keyring, row);
    requireUnchanged(basedOn, toWebhookRecord(tx.keyring, row));
    const settings = { ...old, ...given };
    const { actions, outcomes, client, format } = settings;
    const url = checkedUrl(settings.url);
    // Nobody may read the headers, and sending them elsewhere would be a way to.
    if (url.origin !== new URL(old.url).origin && Object.keys(old.headers).length > 0 && !changes.headers)
      throw new KeywardError(
        'invalid_input',
        'The stored headers go to no other server. Give them again, or remove them.',
        {
          field: 'headers',
        },
      );
    if (changes.client && !(await lookUpClient(tx.sql, changes.client))) throw noSuchClient(changes.client);

    const name = settings.name || url.host;
    const earlier = [...(old.earlier ?? []), { ...choiceOf(old), upTo: tx.nextEvent().seq }]
      .filter(({ upTo }) => upTo > row.doneSeq)
      .slice(-MOST_EARLIER_CHOICES);
    const failingSince = settings.url === old.url ? row.failingSince : null;
    const saved = await sealedWebhook.update(
      tx,
      row,
      { ...settings, name, earlier },
      { failingSince, nextAttemptAt: null },
    );
    tx.record(caller, {
      action: 'webhook.update',
      ...aboutWebhook({ id, name }),
      details: { host: url.host, actions, outcomes, client, format, fields: Object.keys(given) },
    });
    return { ...toWebhookRecord(tx.keyring, saved), warning: warnOfTypos(store, actions) };
  });
}

export async function deleteWebhook(store: Store, caller: Caller, { id }: { id: string }): Promise<void> {
  await allow(store, caller, 'webhook.delete');
  await write(store, async (tx) => {
    const record = toWebhookRecord(tx.keyring, await findWebhook(tx.orm, id));
    await tx.orm.webhook.delete({ where: { id } });
    await endLease(tx, webhookLease(id));
    tx.record(caller, { action: 'webhook.delete', ...aboutWebhook(record) });
  });
}
