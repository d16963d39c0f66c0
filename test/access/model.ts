// What is allowed, in a few lines that share nothing with the product.

export const LEVELS = ['list', 'read', 'write', 'manage'];

const covers = (grant, place) =>
  grant.client
    ? grant.client === place.name
    : (!grant.project || grant.project === place.project) &&
      (!grant.environment || grant.environment === place.environment);

const grantsFor = (actor, level, place) =>
  actor.grants.filter(
    (grant) =>
      !grant.expired && LEVELS.indexOf(grant.level) >= LEVELS.indexOf(level) && (!place || covers(grant, place)),
  );

/** A `short` actor has a short-lived key, with which a role or a grant counts only for secrets. */
export const isAdmin = (actor) => actor.role === 'admin' && !actor.short;
export const oversees = (actor) => ['admin', 'auditor'].includes(actor.role) && !actor.short;

/** A place is a client, or labels with no name. With no place: anywhere. */
export const has = (actor, level, place) =>
  !(actor.short && level === 'manage') && (actor.role === 'admin' || grantsFor(actor, level, place).length > 0);
export const sees = (actor, client) => actor.role === 'auditor' || has(actor, 'list', client);
export const seesInside = (actor, client) => oversees(actor) || has(actor, 'manage', client);
export const needs = (level) => (actor, client) => has(actor, level, client);
export const everyone = () => true;
export const mayList = (actor) =>
  Boolean(actor.user || actor.personal) ||
  isAdmin(actor) ||
  actor.grants.some(({ binding, expired }) => !binding && !expired);

/** No `until` means for ever. */
export const mayGive = (actor, place, until) =>
  isAdmin(actor) ||
  (!actor.short &&
    grantsFor(actor, 'manage', place).some(({ expiresAt }) => !expiresAt || (until && until <= expiresAt)));
