import { matchesPattern } from '@/lib/pure/pattern';
import { detailsOf, type StoredEvent } from '@/lib/store/chain/event';
import type { Store } from '@/lib/store/store';
import type { Choice, Settings } from './webhook-row';

/** The name of the overview's concern about a receiver that fails. */
export const WEBHOOK_CONCERN = 'webhook';

const WHOLE_CHANGES = ['secret.change', 'secret.import', 'secret.copy', 'secret.undo'];
const CHANGES = [...WHOLE_CHANGES, 'secret.write', 'secret.delete', 'secret.restore'];

const INCLUDE = 'client.include';

export const actionsMatching = ({ actions }: Store, patterns: string[]): string[] =>
  [...actions.keys()].filter((action) => patterns.some((pattern) => matchesPattern(pattern, action)));

/** It asks only for what gives a program other values. */
function isDeployHook(actions: string[]): boolean {
  return (
    actions.some((one) => CHANGES.includes(one)) && actions.every((one) => one === INCLUDE || CHANGES.includes(one))
  );
}

/** A write that was refused or failed has changed nothing. */
export const usualOutcomes = (store: Store, patterns: string[]): Choice['outcomes'] =>
  isDeployHook(actionsMatching(store, patterns)) ? ['success'] : ['success', 'refused', 'failed'];

/** Sending these would let one delivery cause another. */
function isAboutDelivering({ action, target, outcome }: StoredEvent): boolean {
  return target === `concern:${WEBHOOK_CONCERN}` || (outcome === 'success' && /^webhook\.(test|resend)$/.test(action));
}

/** The actions of the single secrets for which an event stands. */
function partsOf(event: StoredEvent): string[] {
  if (event.outcome !== 'success') return [];
  if (event.action === 'secret.export') return ['secret.read'];
  if (!WHOLE_CHANGES.includes(event.action)) return [];
  const { added, changed, deleted } = detailsOf(event);
  const some = (names: unknown): boolean => Array.isArray(names) && names.length > 0;
  return [
    ...(some(added) || some(changed) ? ['secret.write'] : []),
    ...(some(added) && event.action === 'secret.undo' ? ['secret.restore'] : []),
    ...(some(deleted) ? ['secret.delete'] : []),
  ];
}

type Chooser = (event: StoredEvent) => boolean;

async function chooserOf(store: Store, { actions, outcomes, client, eachSecret }: Choice): Promise<Chooser> {
  const matching = actionsMatching(store, actions);
  const chosen = new Set(matching);
  const deploys = isDeployHook(matching);
  const matches = (action: string): boolean => chosen.has(action);
  const includes = client
    ? await store.db.orm.client.findMany({ where: { includedBy: { some: { client: { name: client } } } } })
    : [];
  // A change in a client that it includes changes its values too.
  const concernsClient = (event: StoredEvent): boolean =>
    !client ||
    event.client === client ||
    (CHANGES.includes(event.action) && includes.some(({ name }) => name === event.client));

  function isPart(event: StoredEvent): boolean {
    const { partOf, via, through } = detailsOf(event);
    // The event of a fetch through another client is that client's, so this webhook will not get it.
    return event.action === 'secret.read' ? via === 'export' && !(client && through) : partOf !== undefined;
  }

  return (event) => {
    if (!outcomes.includes(event.outcome) || !concernsClient(event) || isAboutDelivering(event)) return false;
    if (event.action === INCLUDE && event.outcome === 'success') {
      // The client that gains or loses an includer has a note of it too, and keeps its values.
      if (detailsOf(event).includes === undefined) return matches(INCLUDE) && !deploys;
      return matches(INCLUDE) || CHANGES.some(matches);
    }
    if (eachSecret) return matches(event.action);
    return matches(event.action) ? !isPart(event) : partsOf(event).some(matches);
  };
}

/** Decides which events a webhook gets. */
export async function chooserFor(store: Store, settings: Settings): Promise<Chooser> {
  const choices = [...(settings.earlier ?? []), { ...settings, upTo: Infinity }];
  const choosers = await Promise.all(choices.map((choice) => chooserOf(store, choice)));
  return (event) => choosers[choices.findIndex(({ upTo }) => event.seq <= upTo)]?.(event) ?? false;
}
