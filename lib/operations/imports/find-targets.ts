import { KeywardError } from '@/lib/base/errors';
import { allowCreating, noteTakenName } from '@/lib/operations/clients/create-client';
import { believed, selectClients } from '@/lib/operations/clients/list-clients';
import { type ApprovalNeeds, findApprovalNeeds } from '@/lib/operations/protection/approval-needs';
import { usualName } from '@/lib/pure/environments';
import { LIMITS, PLAIN_NAME } from '@/lib/pure/schemas/limits';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient, mayCompare } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { lookUpClient } from '@/lib/store/rights/find-client';
import { reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import type { Stage } from './sort-files';

export interface Target extends Stage {
  name: string;
  /** None if it does not exist yet. */
  client?: KnownClient;
  /** Why its shared files become a proposal. */
  proposed?: ApprovalNeeds[number][1];
  /** The caller may not read it. */
  blind?: boolean;
}

/** The project's client for an environment, under any of its usual names. */
function choose(clients: KnownClient[], project: string, { environment }: Stage): KnownClient | undefined {
  const alike = clients.filter((client) => usualName(client.environment ?? '') === usualName(environment));
  const exact = alike.filter((client) => client.environment === environment);
  const fitting = exact.length > 0 ? exact : alike;
  const chosen = fitting.length > 1 ? fitting.find(({ name }) => name === `${project}-${environment}`) : fitting[0];
  if (chosen || fitting.length === 0) return chosen;
  throw new KeywardError(
    'conflict',
    `${project} has several clients for ${environment}: ${fitting.map(({ name }) => name).join(', ')}. Import each file into its client by itself.`,
  );
}

/**
 * A personal key creates no client in any other way. Here it may as its user could, because only it can also take
 * `.env.local`, and a new client gives nobody a value that they did not have.
 */
const asCreator = (caller: Caller): Caller =>
  caller.kind === 'user' && !caller.loan ? { ...caller, shortKeyId: undefined } : caller;

async function allowNew(
  store: Store,
  caller: Caller,
  wanted: Record<'name' | 'project' | 'environment', string>,
): Promise<void> {
  const { name, project, environment } = wanted;
  if (!PLAIN_NAME.test(name))
    throw new KeywardError(
      'invalid_input',
      `${name} is too long for a client’s name, which has 63 characters at most.`,
    );
  const reach = await allowCreating(store, asCreator(caller), wanted);
  if (!(await lookUpClient(store.db.sql, name))) return;
  await noteTakenName(store, caller, reach, name);
  throw new KeywardError(
    'conflict',
    `A client named ${name} exists already, but not as ${environment} of ${project}. Give it those labels, or choose another project. Nothing was imported.`,
  );
}

/** The client of each stage, with the caller's right to it checked. */
export async function findTargets(
  store: Store,
  caller: Caller,
  { project, personal, propose }: { project: string; personal: boolean; propose?: boolean },
  stages: Stage[],
): Promise<Target[]> {
  const reach = await reachOf(store, caller, 'client.view');
  const rows = await selectClients(store, reach, { limit: LIMITS.pageSize }, ['project = ?', project]);
  const clients = (await believed(store, reach, rows)).filter((client) => client.project === project);
  const needs = new Map(propose ? await findApprovalNeeds(store, caller, clients) : []);
  const targets: Target[] = [];
  for (const stage of stages) {
    const { environment, shared } = stage;
    const chosen = choose(clients, project, stage);
    if (!chosen) {
      const name = `${project}-${environment}`;
      if (shared.length > 0 || personal) await allowNew(store, caller, { name, project, environment });
      targets.push({ ...stage, name });
      continue;
    }
    const { name } = chosen;
    const proposed = needs.get(name);
    if (shared.length > 0)
      await allowOnClient(store, caller, proposed ? 'proposal.create' : 'secret.import', about.client(name));
    const blind = !(await mayCompare(store, caller, chosen));
    if (stage.local.length > 0) await allowOnClient(store, caller, 'personal.read', about.client(name));
    targets.push({ ...stage, name, client: chosen, proposed, blind });
  }
  return targets;
}
