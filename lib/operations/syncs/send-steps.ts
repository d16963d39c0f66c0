import { chunks, ignore } from '@/lib/base/async';
import { reached } from '@/lib/base/points';
import type { Listing } from '@/lib/operations/fetching/list-versions';
import { readOf } from '@/lib/operations/secrets/release';
import { Refusal } from '@/lib/pure/platforms/answers';
import type { Step, Written } from '@/lib/pure/platforms/plan-push';
import type { Change, Destination } from '@/lib/pure/platforms/platform';
import { PLATFORMS } from '@/lib/pure/platforms/platforms';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { doubtCopies, noteAccepted, noteRefused, noteSending, takeFromOthers, type Line } from './ledger';
import { openPlaintexts } from './open-values';
import { actorOfSync, deploys, syncHasChanged, type Settings } from './sync-row';
import type { Turn } from './turn';

export interface Sending {
  turn: Turn;
  settings: Settings;
  destination: Destination;
  ledger: Map<string, Written>;
  /** Deletions need none. */
  listing?: Listing;
}

export const inRequests = ({ kind }: Settings, steps: Step[]): Step[][] =>
  chunks(steps, Math.min(PLATFORMS[kind].rules.together, steps.length || 1));

/** One request. Its reads are on record, and its names in the ledger, before it leaves. */
export async function sendSteps(
  store: Store,
  { turn, settings, destination, ledger, listing }: Sending,
  steps: Step[],
): Promise<void> {
  const { row } = turn;
  const names = steps.filter(({ does }) => does !== 'deleted').map(({ name }) => name);
  const opened = listing ? await openPlaintexts(store, listing, names) : [];
  const values = new Map(opened.map((value) => [value.name, value]));
  const lines: Line[] = [];
  const changes: Change[] = [];
  for (const { key, name, does } of steps) {
    const value = does === 'deleted' ? undefined : values.get(name);
    if (does !== 'deleted' && value?.plaintext === undefined) throw syncHasChanged();
    const carries = value?.held.map((held) => ({ name: held.row.name, digest: held.digest })) ?? [];
    lines.push({ key, name, digest: value?.digest, carries, before: ledger.get(key) });
    changes.push([key, value?.plaintext ?? null]);
  }

  const { sentAt, valueIds } = await turn.write(async (tx) => {
    const read = new Map(opened.flatMap(({ held }) => held.map((one) => [one.row.name, one] as const)));
    for (const held of read.values()) tx.record(actorOfSync(row), readOf(row.client, held, 'sync'));
    await tx.orm.sync.update({ where: { id: row.id }, data: { tag: null } });
    return { sentAt: tx.now, valueIds: await noteSending(tx, row, lines) };
  });
  reached('sync: recorded');
  try {
    await destination.apply(changes);
  } catch (error) {
    if (error instanceof Refusal && !error.facts.unsure)
      await turn.write((tx) => noteRefused(tx, row, lines, valueIds));
    throw error;
  }
  reached('sync: accepted');
  await turn
    .write(async (tx) => {
      await noteAccepted(tx, row, lines, { sentAt, deploys: deploys(settings) });
      await takeFromOthers(tx, row, lines);
      await tx.orm.sync.update({ where: { id: row.id }, data: { pushedAt: tx.now } });
    })
    .catch(async (error: unknown) => {
      await write(store, (tx) => doubtCopies(tx, row, lines)).catch(ignore);
      throw error;
    });
}
