import { addTo } from '@/lib/base/lists';
import { refuseIfHeldBack } from '@/lib/operations/sources/hold-back';
import { Refusal } from '@/lib/pure/platforms/answers';
import type { Step } from '@/lib/pure/platforms/plan-push';
import type { Entry } from '@/lib/pure/platforms/platform';
import type { PushReport } from '@/lib/pure/schemas/syncs';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { endPush, type Progress } from './end-push';
import { followDeployment } from './follow-deployment';
import { noteAccepted, noteForeign, noteStamps } from './ledger';
import { notSent } from './report';
import { inRequests, sendSteps, type Sending } from './send-steps';
import { listThere, survey, type Survey } from './survey';
import { connect, deploys, sealedSync } from './sync-row';
import type { Turn } from './turn';

/** After so many refused requests, the rest would most likely be refused too. */
const MOST_REFUSED = 10;

/** What the platform's list has shown, before anything is sent. */
function noteSurvey({ turn, settings }: Sending, { unknown, gone, parts, there, ledger }: Survey): Promise<void> {
  return turn.write(async (tx) => {
    const lost = gone.map((one) => ({ ...one, carries: [], before: undefined }));
    if (lost.length > 0) await noteAccepted(tx, turn.row, lost, { sentAt: tx.now, deploys: deploys(settings) });
    for (const { key } of gone) ledger.delete(key);
    const foreign = unknown.map(({ key, name }) => ({ key, names: [name, ...(parts.get(name) ?? [])] }));
    await noteForeign(tx, turn.row, foreign);
    const unstamped = [...ledger].filter(([, { digest, stamp }]) => digest !== null && stamp === null);
    await noteStamps(
      tx,
      turn.row,
      stampsOf(
        there,
        unstamped.map(([key]) => key),
      ),
    );
    await tx.orm.sync.update({ where: { id: turn.row.id }, data: { checkedAt: tx.now } });
  });
}

const stampsOf = (there: Map<string, Entry>, keys: string[]): [string, string][] =>
  keys.flatMap((key) => {
    const stamp = there.get(key)?.stamp;
    return stamp === undefined ? [] : [[key, stamp]];
  });

/** A list may lag behind a write. A stamp that has not moved yet is left for the next push to note. */
async function stampSent(store: Store, { turn, destination }: Sending, before: Survey, sent: Step[]): Promise<void> {
  const keys = sent.filter(({ does }) => does !== 'deleted').map(({ key }) => key);
  if (keys.length === 0) return;
  const stamps = stampsOf(await listThere(store, destination), keys);
  const moved = stamps.filter(([key, stamp]) => stamp !== before.there.get(key)?.stamp);
  await turn.write((tx) => noteStamps(tx, turn.row, moved));
}

/** One value that the platform refuses holds up no other. Returns what it has said of each. */
async function sendAll(store: Store, sending: Sending, steps: Step[], done: Step[]): Promise<string[]> {
  const refused = new Map<string, string[]>();
  let count = 0;
  const requests = inRequests(sending.settings, steps);
  for (let some = requests.shift(); some; some = requests.shift())
    try {
      await sendSteps(store, sending, some);
      done.push(...some);
    } catch (error) {
      if (!(error instanceof Refusal && error.facts.ofValue) || ++count === MOST_REFUSED) throw error;
      // A name for which there is no room must not keep a new credential from the others.
      const added = some.filter(({ does }) => does === 'added');
      const isMixed = added.length > 0 && added.length < some.length;
      if (isMixed)
        requests.unshift(
          some.filter(({ does }) => does !== 'added'),
          added,
        );
      else for (const { name } of some) addTo(refused, error.message, name);
    }
  return [...refused].map(([message, names]) => notSent(names, message));
}

interface Occasion {
  /** The admin who has asked for it. */
  by?: { caller: Caller; overwrite: string[] };
  signal?: AbortSignal;
}

/** Makes the platform's copies the same as the client's secrets, as far as it can. */
export async function push(store: Store, turn: Turn, { by, signal }: Occasion): Promise<PushReport> {
  const { row } = turn;
  const progress: Progress = { done: [], refusals: [] };
  try {
    const settings = sealedSync.plaintext(await freshKeyring(store), row);
    const destination = connect(settings, signal);
    const found = await survey(store, row, settings, destination, by?.overwrite);
    progress.found = found;
    const sending = { turn, settings, destination, ledger: found.ledger, listing: found.listing };
    await noteSurvey(sending, found);
    if (found.steps.length > 0) await refuseIfHeldBack(store, row.clientId);
    progress.refusals = await sendAll(store, sending, found.steps, progress.done);
    await stampSent(store, sending, found, progress.done);
    await followDeployment(store, sending, signal);
  } catch (error) {
    // The server is stopping, and the next one goes on.
    if (signal?.aborted) throw error;
    progress.error = error;
  }
  return endPush(store, turn, progress, by?.caller);
}
