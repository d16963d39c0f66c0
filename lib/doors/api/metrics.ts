import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';
import { getHealth } from '@/lib/operations/overview/get-health';
import { getKeyringMetrics } from '@/lib/operations/rotation/get-keyring';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Exchange, Reply } from './exchange';

export interface Metrics {
  count(exchange: Exchange): void;
  report(store: Store, caller: Caller): Promise<Reply>;
}

/** Labels come from closed lists (route patterns, statuses, codes), so no caller can make the registry grow. */
export function createMetrics(): Metrics {
  const registers = [new Registry()] as [Registry];
  const requests = new Counter({
    registers,
    name: 'keyward_requests_total',
    help: 'Requests answered.',
    labelNames: ['route', 'status'],
  });
  const refusals = new Counter({
    registers,
    name: 'keyward_refusals_total',
    help: 'API requests refused for their key, rights or rate.',
    labelNames: ['reason'],
  });
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ registers, name: `keyward_${name}`, help, labelNames });
  const envelopes = gauge('envelopes', 'Envelopes under each data key.', 'key_version');
  const age = gauge('data_key_age_seconds', 'Age of the current data key.');
  const unattended = {
    backup: gauge('backup_last_timestamp_seconds', 'When the last backup was made, or 0.'),
    failed: gauge('backup_failed', '1 if the last backup failed, or its copy to the bucket.'),
    missed: gauge('backup_missed', '1 if a scheduled backup is over an hour late.'),
    paused: gauge('paused', '1 from a restore until an admin resumes the installation.'),
    webhooks: gauge('webhooks_failing', 'Webhooks whose last delivery failed.'),
    sources: gauge('sources_failing', 'Sources whose last work failed, or whose published password does not log in.'),
    syncsFailing: gauge('syncs_failing', 'Syncs whose last push failed, or had to leave out a value.'),
    syncsBehind: gauge('syncs_behind', 'Other syncs that wait for a push or a deployment.'),
  };
  collectDefaultMetrics({ register: registers[0] });
  return {
    count({ route, refusal, outgoing: { statusCode: status } }) {
      requests.inc({ route, status });
      if (refusal && [401, 403, 429].includes(status)) refusals.inc({ reason: refusal });
    },
    async report(store, caller) {
      for (const key of (await getKeyringMetrics(store, caller)).versions) {
        envelopes.set({ key_version: key.version }, key.envelopes);
        if (key.state === 'current') age.set((Date.now() - Date.parse(key.createdAt)) / 1000);
      }
      const { lastBackupAt, scheduled, paused, failingWebhooks, failingSources, syncs } = await getHealth(
        store,
        caller,
      );
      unattended.backup.set(Number(lastBackupAt) / 1000);
      unattended.failed.set((scheduled.problem ?? scheduled.copyProblem) ? 1 : 0);
      unattended.missed.set(Number(scheduled.missed));
      unattended.paused.set(Number(paused));
      unattended.webhooks.set(failingWebhooks);
      unattended.sources.set(failingSources);
      unattended.syncsFailing.set(syncs.failing);
      unattended.syncsBehind.set(syncs.behind);
      return { status: 200, headers: { 'Content-Type': registers[0].contentType }, body: await registers[0].metrics() };
    },
  };
}
