import { changeSecrets } from '@/lib/operations/changes/edit-secrets';
import { createClient } from '@/lib/operations/clients/create-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { approveProposal } from '@/lib/operations/proposals/approve-proposal';
import { changeBody } from '@/lib/pure/schemas/changes';
import { parse } from '@/lib/pure/schemas/common';
import { OPERATOR } from '@/lib/store/rights/caller';
import { newGate } from './gate';
import { importText } from './store';
import { firstAdmin, grant, joined } from './users';

export const BEFORE = { A: 'the first value', B: 'the second value', URL: 'pg://the first value' };

export const protect = (store, client = 'app', caller = OPERATOR, on = true) =>
  updateClient(store, caller, { client, protected: on });

/** The client `app`, an admin, a `dev` who sees its names and a `lead` who writes. Each call of theirs is a new request. */
export async function team(config) {
  const gate = await newGate(config);
  const { store } = gate;
  await createClient(store, OPERATOR, { name: 'app' });
  await importText(store, JSON.stringify({ ...BEFORE, URL: 'pg://${A}' }), { templates: true });
  const acting = (caller) => {
    const does = (operation, input) => operation(store, { ...caller }, { client: 'app', limit: 100, ...input });
    return Object.assign(does, {
      self: caller,
      propose: async (body, client = 'app') =>
        (await does(changeSecrets, { ...parse(changeBody, body), client, propose: true })).proposal,
      approve: ({ id }) => does(approveProposal, { id }),
    });
  };
  async function member(name, level) {
    const { caller } = await joined(store, 'member', `${name}@example.com`);
    await grant(store, `user:${name}@example.com`, { level });
    return acting({ ...caller, name });
  }
  const admin = acting((await firstAdmin(store)).caller);
  const withKey = async (key) => acting(await gate.as(key, (caller) => caller));
  return {
    ...gate,
    acting,
    withKey,
    member,
    admin,
    dev: await member('dev', 'list'),
    lead: await member('lead', 'write'),
  };
}
