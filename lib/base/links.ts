// Pages of the dashboard to which both operations and components lead.

export function secretLink(client: string, name: string): string {
  return `/clients/${client}?secret=${name}`;
}

export function sourceLink(client: string, name: string): string {
  return `/clients/${client}/sources/${name}`;
}

export const syncLink = (client: string, name: string): string => `/clients/${client}/syncs/${name}`;

export const replacementLink = (id: string): string => `/replacements/${id}`;

export const proposalLink = (id: string): string => `/proposals/${id}`;

/** The wizard's first step. */
export function replaceLink({ client, name }: { client: string; name: string }, leaked = false): string {
  return `/replacements/new?client=${client}&name=${name}${leaked ? '&leaked=true' : ''}`;
}

export const userLink = (id: string): string => `/users?user=${id}`;
export const groupLink = (name: string): string => `/users?group=${name}`;
export const trustLink = (id: string): string => `/trusts?trust=${id}`;
export const webhookLink = (id: string): string => `/webhooks?webhook=${id}`;
export const leakLink = (actor: string): string => `/leaks/${actor.slice('leak:'.length)}`;
