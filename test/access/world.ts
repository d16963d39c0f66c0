import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { DashboardUser } from '@/test/support/dashboard';
import { startIssuer } from '@/test/support/issuer';
import { LEVELS } from './model';

const PROJECTS = ['alpha', 'beta', undefined];
const ENVIRONMENTS = ['dev', 'prod', undefined];
const CLIENTS = 6;

export const inHours = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString();

/** Client number 3 is `thing-3`. All that belongs to it has its number, so that any answer shows whose data it holds. */
async function addClient(server, number, labels) {
  const name = `thing-${number}`;
  await server.ok('POST', '/clients', { name, ...labels });
  await server.fill({ [`THING-${number}`]: `value-${number}` }, name);
  const key = await server.issue({ label: `key-of-${number}`, client: name });
  return { number, name, secret: `THING-${number}`, key, ...labels };
}

/** A running server with random clients, groups and grants, and the users and keys who hold them. */
export async function randomWorld(server) {
  const draws = fc.sample(fc.nat(1_000_000), { numRuns: 20_000, unbiased: true });
  const pick = (items) => items[draws.pop() % items.length];
  const clients = [];
  for (let number = 0; number < CLIENTS; number++)
    clients.push(await addClient(server, number, { project: pick(PROJECTS), environment: pick(ENVIRONMENTS) }));

  const grants = [];
  async function grant(subject, level, scope, lasts = pick(['ever', 'ever', 'hours', 'a moment'])) {
    const { name, project, environment } = pick(clients);
    scope ??= pick([
      { client: name },
      { project: project ?? 'beta' },
      { environment: environment ?? 'dev' },
      { project: project ?? 'alpha', environment: environment ?? 'prod' },
    ]);
    const expiresAt = { ever: undefined, hours: inHours(2), 'a moment': inHours(5 / 3600) }[lasts];
    await server.ok('POST', '/grants', { subject, level, ...scope, expiresAt });
    grants.push({ subject, level, ...scope, expiresAt, expired: lasts === 'a moment' });
  }

  const actors = [];
  const groups = { first: [], second: [] };
  for (const [index, role] of ['member', 'member', 'member', 'member', 'auditor', 'admin'].entries()) {
    const email = `user${index}@example.com`;
    const invited = await server.ok('POST', '/users', { name: `User ${index}`, email, role });
    const joined = Object.keys(groups).filter(() => index > 0 && pick([true, false]));
    for (const name of joined) groups[name].push(email);
    const subjects = [`user:${email}`, ...joined.map((name) => `group:${name}`)];
    actors.push({ name: `${role} ${index}`, role, subjects, user: await new DashboardUser(server.url).join(invited) });
  }
  for (const [name, members] of Object.entries(groups)) await server.ok('POST', '/groups', { name, members });
  const keys = [
    { client: pick(clients).name },
    { client: pick(clients).name },
    { monitor: true },
    {},
    { tier: 'admin' },
  ];
  for (const [index, settings] of keys.entries()) {
    const { id, key } = await server.issue(settings);
    actors.push({ name: `key ${index}`, role: settings.tier, subjects: [`key:${id}`], key, monitor: settings.monitor });
    if (settings.client) grants.push({ subject: `key:${id}`, level: 'read', client: settings.client, binding: true });
  }

  // The first member and the first key get no grant. Whatever the seed, someone manages, for a time and for ever.
  const [, lead, contractor, ...others] = actors
    .filter((actor) => actor.user && actor.role !== 'admin')
    .map(({ subjects }) => subjects[0]);
  await grant(lead, 'manage', { environment: clients.find((client) => client.environment)?.environment }, 'ever');
  await grant(contractor, 'manage', { client: pick(clients).name }, 'hours');
  for (const subject of [lead, contractor, ...others, others[0], 'group:first', 'group:second'].flatMap((one) => [
    one,
    one,
  ]))
    await grant(subject, pick(LEVELS));
  const programs = actors
    .filter((actor) => actor.key)
    .slice(1, -1)
    .map(({ subjects }) => subjects[0]);
  await grant(programs[0], 'write', { client: pick(clients).name }, 'ever');
  await grant(programs[2], 'list', {}, 'ever');
  for (const subject of [...programs, ...programs]) await grant(subject, pick(LEVELS.slice(0, 3)));

  // The personal keys of the member who manages and of the admin, and a job.
  for (const { name, role, subjects, user } of [actors[1], actors[5]])
    actors.push({
      name: `personal key of ${name}`,
      role,
      subjects,
      key: await user.logIn(),
      short: true,
      personal: true,
    });
  const issuer = await startIssuer();
  const job = `trust:${(await server.ok('POST', '/trusts', issuer.trust({ ttlSeconds: 3600 }))).id}`;
  const { key } = await server.ok('POST', '/login', { trust: 'deploy', jwt: await issuer.token() });
  actors.push({ name: 'job', subjects: [job], key, short: true });
  for (const level of LEVELS.slice(0, 3)) await grant(job, level);

  await server.ok('POST', '/users', { name: 'Bystander', email: 'bystander@example.com', role: 'member' });
  await sleep(
    Math.max(
      0,
      ...grants.filter(({ expired }) => expired).map(({ expiresAt }) => Date.parse(expiresAt) + 50 - Date.now()),
    ),
  );
  for (const actor of actors) actor.grants = grants.filter(({ subject }) => actor.subjects.includes(subject));
  // Lent keys. Each is modelled as the grants that are left of its lender's.
  const [member, admin] = actors.filter(({ personal }) => personal);
  const labelled = clients.find(({ environment }) => environment);
  for (const [lender, level, scope] of [
    [member, 'list', {}],
    [member, 'write', { client: labelled.name }],
    [admin, 'read', { environment: labelled.environment }],
  ]) {
    const lent = await server.ok('POST', '/lend', { label: 'agent', level, ...scope }, lender.key);
    const left = scope.client || scope.environment ? [scope] : lender.grants;
    const held = left.map((one) => ({ ...one, level }));
    actors.push({
      name: `${level} key lent by ${lender.name}`,
      key: lent.key,
      short: true,
      personal: true,
      lent: level,
      grants: held,
    });
  }
  // The first admin key has written every secret.
  const writer = `key:${(await server.verify()).body.keyId}`;
  return { server, clients, grants, actors, pick, writer };
}
