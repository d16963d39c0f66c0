/** Each allows all that those before it do. */
export const LEVELS = ['list', 'read', 'write', 'manage'] as const;
export type Level = (typeof LEVELS)[number];

export function includesLevel(held: string | undefined, needed: Level): boolean {
  return LEVELS.indexOf(held as Level) >= LEVELS.indexOf(needed);
}

export interface Labels {
  project: string | null;
  environment: string | null;
}

/** Some clients: one by its id, those that have these labels, or with neither every client. */
export interface Scope extends Labels {
  clientId: string | null;
}

export const EVERY_CLIENT: Scope = { clientId: null, project: null, environment: null };

/** A client as a scope has its labels too, so that a scope of labels can cover it. */
export function scopeOf({ id, project, environment }: Labels & { id: string }): Scope {
  return { clientId: id, project, environment };
}

/** Whether every client of `inner`, now and later, is one of `outer`. */
export function covers(outer: Scope, inner: Scope): boolean {
  if (outer.clientId !== null) return outer.clientId === inner.clientId;
  return (
    (outer.project === null || outer.project === inner.project) &&
    (outer.environment === null || outer.environment === inner.environment)
  );
}

export function describeScope({ client, project, environment }: Labels & { client: string | null }): string {
  if (client) return `the client ${client}`;
  if (project) return `the project ${project}${environment ? ` in ${environment}` : ''}`;
  return environment ? `the environment ${environment}` : 'every client';
}

/** Said of a grant for labels that no client has. It may be meant for clients to come, and is more often a typing slip. */
export function coversNothing(labels: Labels): string {
  return `No client is in ${describeScope({ ...labels, client: null })}, so this gives nothing until one is. Check the spelling.`;
}
