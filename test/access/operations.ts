// Every operation on one client, with the doors that lead to it and the rule that it must follow. `given` prepares its input.
import { everyone, has, isAdmin, LEVELS, mayGive, mayList, needs, oversees, sees, seesInside } from './model';
import { inHours } from './world';

const NOBODY = '0'.repeat(32);
const BYSTANDER = 'user:bystander@example.com';

let made = 0;
const named = ({ name }) => ({ client: name });
const itsSecret = ({ name, secret }) => ({ client: name, name: secret });
const itsKey = ({ key }) => ({ id: key.id });

/** A secret with two versions. A client that does not exist gets none. */
async function spareSecret(client, { server }, deleted) {
  const route = `/clients/${client.name}/secrets/SPARE_${++made}`;
  for (const value of ['one', 'two']) await server.api('PUT', route, { value });
  if (deleted) await server.api('DELETE', route);
  return { client: client.name, name: `SPARE_${made}` };
}

/** A key of the client, which lasts a random time and may have a grant on another. */
async function spareKey(client, { server, clients, pick }) {
  const facts = { until: pick([undefined, inHours(1), inHours(3)]), also: pick([undefined, pick(clients)]) };
  const { id = NOBODY } = (
    await server.api('POST', '/keys', { label: 'Spare', tier: 'client', client: client.name, expiresAt: facts.until })
  ).body;
  if (facts.also) await server.api('POST', '/grants', { subject: `key:${id}`, level: 'read', client: facts.also.name });
  return { id, facts };
}
const mayGiveKey = (actor, client, { until, also }) =>
  [client, also ?? client].every((one) => mayGive(actor, one, until));

/** A client with the same labels and grants, for deleting. */
async function twin(client, { server, grants }) {
  if (client.ghost) return named(client);
  const { name, project, environment } = { ...client, name: `${client.name}-twin${++made}` };
  await server.ok('POST', '/clients', { name, project, environment });
  for (const { subject, level } of grants.filter(
    (grant) => grant.client === client.name && !grant.expired && !grant.binding,
  ))
    await server.ok('POST', '/grants', { subject, level, client: name });
  return { client: name };
}

/** A change that can be undone. */
async function spareChange(client, { server }) {
  const { body } = await server.api('POST', `/clients/${client.name}/changes`, { set: { [`SPARE_${++made}`]: 'x' } });
  return { ...named(client), revision: body.revision ?? 1 };
}

/** An open replacement in this client alone. The one before it is ended, since only so many can be open. */
async function spareReplacement(client, world) {
  const { server, replacement } = world;
  if (replacement) await server.api('POST', `/replacements/${replacement}/finish`, { force: true });
  const { body } = await server.api('POST', '/replacements', {
    ...(await spareSecret(client, world)),
    value: `spare ${made}`,
  });
  return { id: (world.replacement = body.id ?? NOBODY) };
}
const seesReplacements = (actor, client) => has(actor, 'write', client) || (oversees(actor) && !client.ghost);

/** Someone else's, for a new name. One that is only looked at serves many times. */
async function spareProposal(client, { server, proposer }) {
  const name = `SPARE_${++made}`;
  const { body } = await server.api('POST', `/clients/${client.name}/proposals`, { set: { [name]: 'x' } }, proposer);
  return { id: body.id ?? NOBODY, name };
}
const standing = (client, world) => (client.proposal ??= spareProposal(client, world));
const toAnswer = async (client, world) => ({ id: (await spareProposal(client, world)).id });
const toLookAt = async (client, world) => ({ id: (await standing(client, world)).id });

/** Another client, for an operation on two. */
const withOther = (given) => (client, world) => {
  const other = world.pick(world.clients.filter((one) => one !== client));
  return { ...given(client, other, world), facts: { other } };
};
const needsOfBoth =
  (level, ofOther) =>
  (actor, client, { other }) =>
    has(actor, level, client) && has(actor, ofOther, other);

const hasPersonal = (actor, client) => (actor.user || actor.personal) && has(actor, 'read', client);
const changesPersonal = (actor, client) => hasPersonal(actor, client) && (actor.lent ?? 'write') === 'write';

/** Some scope that has the client in it. */
function scopeAround(client, { pick }) {
  const { project, environment } = client;
  return pick([{ project }, { environment }, { project, environment }]);
}

/**
 * On one client. A caller who does not see it, or for whom `knows` is false, must be told what they are of none. A
 * refusal that `passes` matches comes after the check of rights.
 */
export const ON_A_CLIENT = [
  {
    page: '/clients/[client]',
    route: 'GET /clients/{client}/secrets',
    outside: '/v1/secret/metadata/{client}',
    rule: sees,
    given: named,
  },
  { page: '/clients/[client]?secret=[name]', rule: sees, given: itsSecret },
  { page: '/clients/[client]/changes', route: 'GET /clients/{client}/changes', rule: sees, given: named },
  { action: 'secretNamesAction', route: 'GET /clients/{client}', rule: sees, given: named },
  {
    page: '/projects/[project]',
    route: 'GET /projects/{project}',
    knows: everyone,
    rule: (actor, _client, { clients }) => mayList(actor) && clients.some((one) => sees(actor, one)),
    given: ({ project = 'none' }, { clients }) => ({
      project,
      facts: { clients: clients.filter((one) => one.project === project) },
    }),
  },
  { page: '/clients/[client]/import', rule: sees, given: named },
  { page: '/clients/[client]/access', route: 'GET /clients/{client}/access', rule: seesInside, given: named },
  { route: 'GET /clients/{client}/secrets/{name}/holders', rule: seesInside, given: itsSecret },
  { route: 'GET /clients/{client}/instances', rule: seesInside, given: named },
  {
    route: 'POST /clients/{client}/instances',
    rule: needs('read'),
    given: (client) => ({ ...named(client), token: NOBODY, host: 'host', program: 'node', ended: true }),
  },
  { route: 'GET /clients/{client}/secrets/{name}/places', rule: needs('read'), given: itsSecret },
  {
    action: 'setSensitiveAction',
    route: 'PUT /clients/{client}/secrets/{name}/sensitive',
    rule: needs('write'),
    given: (client) => ({ ...itsSecret(client), sensitive: true }),
  },
  {
    action: 'reportLeakAction',
    route: 'POST /leaks',
    rule: needs('manage'),
    given: (client) => ({ values: [{ ...itsSecret(client), version: 1 }] }),
  },
  { page: '/keys/[id]', route: 'GET /keys/{id}', rule: seesInside, knows: seesInside, given: itsKey },
  { route: 'GET /keys/{id}/debug', rule: seesInside, knows: seesInside, given: itsKey },
  { route: 'GET /keys/{id}/tokens', rule: seesInside, knows: seesInside, given: itsKey },
  { action: 'identifyKeyAction', rule: seesInside, knows: seesInside, given: ({ key }) => ({ key: key.key }) },
  {
    action: 'readPlaintextAction',
    route: 'GET /clients/{client}/secrets/{name}',
    rule: needs('read'),
    given: itsSecret,
  },
  {
    action: 'exportPlaintextAction',
    route: 'GET /clients/{client}/export',
    outside: '/v1/secret/data/{client}',
    rule: needs('read'),
    given: named,
  },
  {
    action: 'writeSecretAction',
    route: 'PUT /clients/{client}/secrets/{name}',
    rule: needs('write'),
    given: (client) => ({ ...named(client), name: 'NEW', value: 'x' }),
  },
  {
    action: 'importSecretsAction',
    route: 'POST /clients/{client}/import',
    rule: needs('write'),
    given: (client) => ({ ...named(client), dryRun: false, bytes: '$o1' }),
  },
  {
    route: 'POST /clients/{client}/changes',
    rule: needs('write'),
    given: (client) => ({ ...named(client), set: { NEW: 'x' } }),
  },
  {
    outside: 'PATCH /v1/secret/data/{client}',
    rule: needs('write'),
    given: (client) => ({ ...named(client), data: { NEW: 'x' } }),
  },
  {
    action: 'editSecretsAction',
    rule: needsOfBoth('write', 'write'),
    given: withOther((...both) => ({
      edits: both.slice(0, 2).map((one) => ({ do: 'set', ...named(one), name: 'NEW', value: 'x' })),
    })),
  },
  {
    action: 'previewEditsAction',
    rule: needsOfBoth('write', 'read'),
    given: withOther((client, other) => ({
      edits: [{ do: 'copy', ...named(client), name: other.secret, from: other.name, overwrite: true }],
    })),
  },
  { action: 'lossesOfClientAction', rule: needs('manage'), given: named },
  { action: 'previewUndoAction', rule: needs('write'), given: spareChange },
  {
    action: 'undoChangeAction',
    route: 'POST /clients/{client}/changes/{revision}/undo',
    rule: needs('write'),
    given: spareChange,
  },
  {
    action: 'copySecretsAction',
    route: 'POST /clients/{client}/copy',
    rule: needsOfBoth('write', 'read'),
    given: withOther((client, other) => ({ ...named(client), from: other.name, names: [other.secret], dryRun: true })),
  },
  {
    route: 'GET /clients/{client}/diff',
    rule: needsOfBoth('read', 'read'),
    given: withOther((client, other) => ({ ...named(client), with: other.name })),
  },
  {
    action: 'startReplacementAction',
    route: 'POST /replacements',
    rule: needs('write'),
    given: (client) => ({ ...itsSecret(client), value: 'another', dryRun: true }),
  },
  { page: '/replacements/new?client=[client]&name=[name]', rule: needs('write'), given: itsSecret },
  {
    page: '/replacements/[id]',
    route: 'GET /replacements/{id}',
    rule: seesReplacements,
    knows: seesReplacements,
    given: spareReplacement,
  },
  ...[
    ['finishReplacementAction', 'finish'],
    ['rollBackReplacementAction', 'rollback'],
  ].map(([action, verb]) => ({
    action,
    route: `POST /replacements/{id}/${verb}`,
    rule: needs('write'),
    knows: seesReplacements,
    given: spareReplacement,
  })),
  {
    route: 'POST /clients/{client}/proposals',
    rule: needs('list'),
    given: (client) => ({ ...named(client), set: { NEW: 'x' } }),
  },
  {
    action: 'editSecretsAction',
    rule: needs('list'),
    given: (client) => ({ edits: [{ do: 'set', ...named(client), name: 'NEW', value: 'x' }], propose: [client.name] }),
  },
  { page: '/proposals/[id]', route: 'GET /proposals/{id}', rule: sees, given: toLookAt },
  { action: 'reviewProposalAction', route: 'GET /proposals/{id}/review', rule: needs('write'), given: toLookAt },
  {
    action: 'proposedPlaintextAction',
    route: 'GET /proposals/{id}/values/{name}',
    rule: needs('write'),
    given: standing,
  },
  {
    action: 'approveProposalAction',
    route: 'POST /proposals/{id}/approve',
    rule: (actor, client) => has(actor, 'write', client) && !actor.lent && actor.name !== 'job',
    given: toAnswer,
  },
  { action: 'rejectProposalAction', route: 'POST /proposals/{id}/reject', rule: needs('write'), given: toAnswer },
  {
    action: 'withdrawProposalAction',
    route: 'POST /proposals/{id}/withdraw',
    rule: needs('list'),
    passes: /Only whoever made/,
    given: toLookAt,
  },
  {
    action: 'createRequestAction',
    route: 'POST /clients/{client}/requests',
    rule: needs('write'),
    given: (client) => ({ ...named(client), names: ['NEW'] }),
  },
  {
    action: 'deleteRequestAction',
    route: 'DELETE /requests/{id}',
    rule: needs('write'),
    knows: needs('write'),
    given: async ({ name }, { server }) => ({
      id: (await server.api('POST', `/clients/${name}/requests`, { names: ['NEW'] })).body.id ?? NOBODY,
    }),
  },
  {
    action: 'updateClientAction',
    route: 'PATCH /clients/{client}',
    rule: isAdmin,
    given: (client) => ({ ...named(client), protected: false }),
  },
  {
    route: 'POST /clients/{client}/changes',
    rule: isAdmin,
    given: (client) => ({ ...named(client), set: { NEW: 'x' }, override: 'It cannot wait' }),
  },
  { route: 'GET /clients/{client}/personal', rule: hasPersonal, given: named },
  { action: 'personalPlaintextAction', rule: hasPersonal, given: itsSecret, passes: /You no longer have/ },
  {
    action: 'setPersonalAction',
    route: 'PUT /clients/{client}/personal/{name}',
    rule: changesPersonal,
    given: (client) => ({ ...named(client), name: 'MINE', value: 'mine' }),
  },
  {
    action: 'deletePersonalAction',
    route: 'DELETE /clients/{client}/personal/{name}',
    rule: changesPersonal,
    given: (client) => ({ ...named(client), name: 'MINE' }),
    passes: /You have no personal value/,
  },
  {
    route: 'POST /clients/{client}/check',
    rule: (actor, client, { other }) => sees(actor, client) && sees(actor, other),
    given: withOther((client, other) => ({ ...named(client), like: other.name })),
  },
  { route: 'POST /lend', rule: sees, given: (client) => ({ ...named(client), label: 'agent' }) },
  ...[
    { action: 'importFilesAction', file: { bytes: '$o1' } },
    { route: 'POST /projects/{project}/import', file: { base64: btoa('A=x') } },
  ].map(({ file, ...door }) => ({
    ...door,
    knows: everyone,
    // Here alone, a personal key creates a client as its user could.
    rule: (actor, { project = 'none' }) =>
      has(actor.personal && !actor.lent ? { ...actor, short: false } : actor, 'manage', {
        project,
        environment: 'fresh',
      }),
    given: ({ project = 'none' }) => ({ project, files: [{ name: '.env.fresh', ...file }], dryRun: true }),
  })),
  { action: 'setNoteAction', rule: needs('write'), given: (client) => ({ ...itsSecret(client), note: 'A note' }) },
  { action: 'setDueAction', route: 'PUT /clients/{client}/secrets/{name}/due', rule: needs('write'), given: itsSecret },
  { action: 'restoreVersionAction', rule: needs('write'), given: (client) => ({ ...itsSecret(client), version: 1 }) },
  {
    route: 'DELETE /clients/{client}/secrets/{name}',
    rule: needs('write'),
    given: spareSecret,
  },
  { action: 'undeleteSecretAction', rule: needs('write'), given: (client, world) => spareSecret(client, world, true) },
  { action: 'purgeSecretAction', rule: needs('manage'), given: (client, world) => spareSecret(client, world, true) },
  {
    action: 'purgeVersionAction',
    rule: needs('manage'),
    given: async (client, world) => ({ ...(await spareSecret(client, world)), version: 1 }),
  },
  {
    action: 'updateClientAction',
    route: 'PATCH /clients/{client}',
    rule: isAdmin,
    given: (client) => ({ ...named(client), project: client.project }),
  },
  {
    action: 'updateClientAction',
    route: 'PATCH /clients/{client}',
    rule: needs('manage'),
    given: (client) => ({ ...named(client), includes: [] }),
  },
  { action: 'deleteClientAction', route: 'DELETE /clients/{client}', rule: needs('manage'), given: twin },
  {
    action: 'createClientAction',
    route: 'POST /clients',
    knows: everyone,
    rule: (actor, { project, environment }) => has(actor, 'manage', { project, environment }),
    given: ({ project, environment }) => ({ name: `new${++made}`, project, environment }),
  },
  {
    action: 'createEnvironmentAction',
    route: 'POST /projects/{project}/environments',
    rule: (actor, client) =>
      sees(actor, client) && has(actor, 'manage', { project: client.project, environment: 'new' }),
    only: ({ project }) => project,
    given: ({ name, project = 'alpha' }) => ({ project, environment: 'new', name: `new${++made}`, from: name }),
  },
  {
    action: 'issueKeyAction',
    route: 'POST /keys',
    rule: (actor, client, { until }) => mayGive(actor, client, until),
    given(client, { pick }) {
      const until = pick([undefined, inHours(1), inHours(3)]);
      return { label: 'New', tier: 'client', ...named(client), expiresAt: until, facts: { until } };
    },
  },
  {
    action: 'updateKeyAction',
    route: 'PATCH /keys/{id}',
    rule: mayGiveKey,
    knows: seesInside,
    async given(client, world) {
      const [{ id, facts }, until] = [await spareKey(client, world), world.pick([null, inHours(1), inHours(3)])];
      return { id, expiresAt: until, facts: { ...facts, until } };
    },
  },
  {
    action: 'reissueKeyAction',
    route: 'POST /keys/{id}/reissue',
    rule: mayGiveKey,
    knows: seesInside,
    given: spareKey,
  },
  { route: 'POST /keys/{id}/revoke', rule: needs('manage'), knows: seesInside, given: spareKey },
  {
    action: 'revokeKeysAction',
    rule: needs('manage'),
    knows: seesInside,
    given: async (client, world) => ({ ids: [(await spareKey(client, world)).id] }),
  },
  {
    action: 'createGrantAction',
    route: 'POST /grants',
    rule: (actor, client, { until }) => mayGive(actor, client, until),
    given(client, { pick }) {
      const until = pick([undefined, inHours(1), inHours(3)]);
      return { subject: BYSTANDER, level: pick(LEVELS), ...named(client), expiresAt: until, facts: { until } };
    },
  },
  {
    action: 'createGrantAction',
    knows: everyone,
    rule: (actor, _client, { scope }) => mayGive(actor, scope),
    given(client, world) {
      const scope = scopeAround(client, world);
      return { subject: BYSTANDER, level: 'read', ...scope, facts: { scope } };
    },
  },
  {
    action: 'deleteGrantAction',
    route: 'DELETE /grants/{id}',
    knows: seesInside,
    rule: (actor, _client, { place }) => has(actor, 'manage', place),
    async given(client, world) {
      const scope = world.pick([named(client), scopeAround(client, world)]);
      const { id } = client.ghost
        ? { id: NOBODY }
        : await world.server.ok('POST', '/grants', { subject: BYSTANDER, level: 'list', ...scope });
      return { id, facts: { place: scope.client ? client : scope } };
    },
  },
];
