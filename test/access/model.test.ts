import { expect, test } from 'vitest';
import { newApiKey } from '@/lib/pure/crypto/api-key';
import { dashboardPaths, DashboardUser, PUBLIC_ACTIONS, PUBLIC_PATHS, serverActions } from '@/test/support/dashboard';
import { Keyward } from '@/test/support/keyward';
import { SYNC_BODY } from '@/test/support/platforms';
import { sourceBody } from '@/test/support/source-servers';
import { LISTS } from './lists';
import { has, isAdmin, oversees, sees, seesInside } from './model';
import { ON_A_CLIENT } from './operations';
import { ON_THE_REST } from './other-operations';
import { randomWorld } from './world';

const DOORS = { page: 'user', action: 'user', route: 'key', outside: 'key' };
const PROPOSER = { name: 'Proposer', email: 'proposer@example.com', role: 'admin' };
const GHOST = { ghost: true, name: 'thing-9', secret: 'THING-9', key: { id: '0'.repeat(32), key: newApiKey() } };

/** Puts the input's fields in a path. Returns the rest too. */
function filled(pattern, input = {}) {
  const rest = { ...input };
  const path = pattern.replace(/[[{](\w+)[\]}]/g, (_all, name) => {
    delete rest[name];
    return input[name];
  });
  return [path, rest];
}

/** Every door answers `refusal`, if it was one, and the whole `text`. */
const KNOCK = {
  async page({ user }, pattern, input) {
    const { status, text } = await user.page(filled(pattern, input)[0]);
    return { text, refusal: status === 200 ? undefined : String(status) };
  },
  async action({ user }, name, input) {
    const { ok, code, message, text } = await user.call(name, input);
    return { text, refusal: ok ? undefined : `${code}: ${message}` };
  },
  async route({ key }, route, input, server) {
    const [method, pattern] = route.split(' ');
    const [path, rest] = filled(pattern, input);
    const pages = [];
    // In small pages, since a list that is filtered afterwards would come up short.
    for (let cursor = ''; cursor !== null;) {
      const query =
        method === 'GET' ? `?${new URLSearchParams({ ...rest, limit: pattern === '/audit' ? 1000 : 2, cursor })}` : '';
      const { body, text } = await server.api(
        method,
        path + query,
        method === 'GET' ? undefined : rest.bytes ? 'A=x' : rest,
        key,
      );
      if (body?.error) return { text, refusal: `${body.error.code}: ${body.error.message}` };
      cursor = body?.nextCursor ?? null;
      if (cursor !== null && pattern !== '/audit') expect(body.items).toHaveLength(2);
      pages.push(text);
    }
    return { text: pages.join() };
  },
  async outside({ key }, pattern, input, server) {
    const [path, method = 'GET'] = pattern.split(' ').reverse();
    const [filledPath, rest] = filled(path, input);
    const response = await fetch(server.url + filledPath, {
      method,
      body: method === 'GET' ? undefined : JSON.stringify(rest),
      headers: { authorization: `Bearer ${key}` },
    });
    const text = await response.text();
    return {
      text,
      refusal: response.ok ? undefined : `${response.status === 403 ? 'forbidden' : response.status}: ${text}`,
    };
  },
};

const doorsOf = (operation, actor) => Object.keys(DOORS).filter((door) => operation[door] && actor[DOORS[door]]);
const numbersIn = (text, pattern) =>
  [...new Set([...text.matchAll(pattern)].map(([, number]) => Number(number)))].sort();
const NAMES = /(?:thing|key-of)-([0-8])/gi;

/** Knocks, and checks that the answer holds nothing of a client beyond what the caller may have, or has typed. */
async function knock({ server, clients }, actor, operation, door, input, ...typed) {
  const answer = await KNOCK[door](actor, operation[door], input, server);
  const label = `${actor.name}, ${operation[door]} ${JSON.stringify(input)}`;
  const beyond = (pattern, rule) => numbersIn(answer.text, pattern).filter((number) => !rule(actor, clients[number]));
  const leaks = {
    names: beyond(NAMES, sees).filter((number) => !typed.some((client) => client?.number === number)),
    keys: beyond(/key-of-(\d)/g, seesInside),
    values: beyond(/value-(\d)/g, (_actor, client) => door !== 'page' && has(actor, 'read', client)),
  };
  expect.soft(leaks, label).toEqual({ names: [], keys: [], values: [] });
  return { ...answer, label };
}

async function checkList(world, actor, operation, door) {
  const input = operation.given?.(world) ?? operation.input;
  const typed = world.clients.find(({ name }) => name === input?.client);
  const { refusal, text, label } = await knock(world, actor, operation, door, input, typed);
  const numbers = (rule) => world.clients.filter((client) => rule(actor, client)).map(({ number }) => number);
  const allowed = operation.rule(actor) && !(operation.mayBeEmpty && numbers(operation.shows).length === 0);
  expect.soft(refusal ?? 'allowed', label).toMatch(allowed ? /^allowed$/ : /^(forbidden|40[34])/);
  if (allowed && operation.shows) expect.soft(numbersIn(text, NAMES), label).toEqual(numbers(operation.shows));
  // Each client has one secret.
  const figures = [...text.matchAll(/>(?:Clients|Secrets)<\/span><span[^>]*>(\d+)/g)].map(([, figure]) =>
    Number(figure),
  );
  if (operation.counts)
    expect
      .soft(figures, label)
      .toEqual(has(actor, 'list') || oversees(actor) ? Array(2).fill(numbers(sees).length) : []);
}

/** Returns whether it was allowed. */
async function checkOnClient(world, actor, operation, door, client) {
  async function attempt(target) {
    const { facts, ...input } = await operation.given(target, world);
    return { facts, ...(await knock(world, actor, operation, door, input, target, facts?.other)) };
  }
  const { facts, refusal, label } = await attempt(client);
  const allowed = Boolean(operation.rule(actor, client, facts));
  const outcome = refusal === undefined || operation.passes?.test(refusal) ? 'allowed' : refusal;
  expect.soft(outcome, label).toMatch(allowed ? /^allowed$/ : /^(forbidden|not_found|404)/);
  if (!allowed && !(operation.knows ?? sees)(actor, client)) {
    const nameless = (text) => text?.replace(/thing-\w+(-twin\d+)?/g, 'it');
    expect.soft(nameless(refusal), label).toBe(nameless((await attempt(GHOST)).refusal));
  }
  return allowed;
}

test('every route, server action and page is in the model', async () => {
  const { paths } = await (await new Keyward().start()).ok('GET', '/openapi.json');
  const doors = [
    ...Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
    ),
    ...serverActions().map(({ name }) => name),
    ...dashboardPaths(),
  ];
  const modelled = [...LISTS, ...ON_A_CLIENT, ...ON_THE_REST].flatMap(({ route, action, page }) => [
    route,
    action,
    page?.split('?')[0],
  ]);
  expect(doors).toContain('GET /verify');
  expect(doors.filter((door) => ![...modelled, ...PUBLIC_ACTIONS, ...PUBLIC_PATHS].includes(door))).toEqual([]);
});

test(
  'random users and keys get just what the model allows through every door, and learn of no other client',
  { timeout: 900_000 },
  async () => {
    const server = await new Keyward({ rateLimit: { perMinute: 1_000_000 } }).start();
    const world = await randomWorld(server);
    world.rotation = { id: (await server.finished(await server.ok('POST', '/rotations', { dryRun: true }))).id };
    world.source = { client: world.clients[0].name, name: 'db' };
    await server.ok('POST', `/clients/${world.source.client}/sources`, sourceBody('redis://127.0.0.1'));
    world.sync = { client: world.source.client, name: SYNC_BODY.name };
    await server.ok('POST', `/clients/${world.sync.client}/syncs`, SYNC_BODY);
    for (const { name, secret } of world.clients)
      await server.ok('PUT', `/clients/${name}/secrets/${secret}/due`, { changeBy: '2020-01-01' });
    world.proposer = await (
      await new DashboardUser(server.url).join(await server.ok('POST', '/users', PROPOSER))
    ).logIn();
    for (const { name, secret } of world.clients) {
      await server.ok('POST', `/clients/${name}/proposals`, { delete: [secret] }, world.proposer);
      await server.ok('POST', `/clients/${name}/requests`, { names: [secret] });
    }
    const values = world.clients.map(({ name, secret }) => ({ client: name, name: secret, version: 1 }));
    world.leak = (await server.ok('POST', '/leaks', { values })).actor;
    world.everyValue = JSON.stringify(await Promise.all(world.clients.map(({ name }) => server.secrets(name))));
    const visits = (operations) =>
      operations.flatMap((operation) =>
        world.actors.flatMap((actor) => doorsOf(operation, actor).map((door) => [actor, operation, door])),
      );

    for (const visit of visits(LISTS)) await checkList(world, ...visit);

    const outcomes = new Map(ON_A_CLIENT.map((operation) => [operation, new Set()]));
    for (const [actor, operation, door] of visits(ON_A_CLIENT)) {
      const clients = world.clients.filter(operation.only ?? Boolean);
      for (const client of isAdmin(actor) ? [world.pick(clients)] : clients)
        outcomes.get(operation).add(await checkOnClient(world, actor, operation, door, client));
    }
    expect([...outcomes].filter(([, seen]) => seen.size < 2)).toEqual([]);

    for (const [actor, operation, door] of visits(ON_THE_REST)) {
      const { refusal = '', label } = await knock(world, actor, operation, door, operation.input);
      expect.soft(refusal, label).not.toMatch(/^(invalid_input|unauthenticated|internal)/);
      expect.soft(!refusal.startsWith('forbidden'), label).toBe(operation.rule(actor));
    }
  },
);
