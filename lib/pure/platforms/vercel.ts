// https://vercel.com/docs/rest-api, under Projects and Deployments.
import { z } from 'zod';
import { ignore } from '@/lib/base/async';
import { allPages, badToken, bearerCalls, jsonIn, read, Refusal } from './answers';
import { refusesOddNames, targetField, type Platform } from './platform';

const target = z.strictObject({
  project: targetField('Project', 'shop', /^\w[\w.-]*$/),
  environment: z
    .enum(['production', 'preview', 'development'], 'The environment is production, preview or development.')
    .meta({ title: 'Environment' }),
  team: targetField('Team', 'acme', /^[\w-]+$/).optional(),
});

const RESERVED =
  /^(AWS_(SECRET_KEY|EXECUTION_ENV|LAMBDA_(LOG_(GROUP|STREAM)_NAME|FUNCTION_(NAME|MEMORY_SIZE|VERSION)))|NOW_REGION|TZ|LAMBDA_(TASK_ROOT|RUNTIME_DIR))$/;
/** Frameworks put these into the page, so Vercel does not let them be sensitive. */
const PUBLIC = /^((NEXT_|NUXT_|EXPO_)?PUBLIC|(VUE|REACT|NG)_APP|GATSBY|GRIDSOME|STORYBOOK|VITE|REDWOOD_ENV)_/i;

const variable = z.object({
  id: z.string().regex(/^[\w-]+$/),
  key: z.string(),
  target: z.union([z.array(z.string()), z.string().transform((one) => [one])]).default([]),
  customEnvironmentIds: z.array(z.string()).nullish(),
  gitBranch: z.string().nullish(),
  configurationId: z.string().nullish(),
  updatedAt: z.number().nullish(),
});
type Variable = z.output<typeof variable>;
const page = z.object({
  envs: z.array(variable),
  pagination: z.object({ next: z.number().nullish() }).optional(),
  hiddenProductionEnvCount: z.number().optional(),
});
const creation = z.object({ failed: z.array(z.unknown()).default([]) });
const expired = z.object({ error: z.object({ invalidToken: z.literal(true) }) });
const deployment = z.object({
  created: z.number(),
  target: z.string().nullish(),
  readyState: z.string(),
  readySubstate: z.string().nullish(),
});

export const vercel: Platform<z.output<typeof target>> = {
  name: 'Vercel',
  holds: 'Environment variables of a project',
  target,
  rights: 'a scope that has the project, from someone who may change its variables in that environment',
  effect: 'A value takes effect only with the next deployment. Until Keyward has seen one, the sync is behind.',
  deploys: ({ environment }) => environment !== 'development',
  rules: {
    refuses: (name) => (RESERVED.test(name) ? 'reserves the name' : refusesOddNames(name)),
    valueBytes: 64 * 1024,
    totalBytes: 64 * 1024,
    count: 1000,
    together: 1,
  },
  baseUrl: () => 'https://api.vercel.com',
  describe: ({ project, environment, team }) => `${team ? `${team}/` : ''}${project} (${environment})`,

  connect({ project, environment, team }, access) {
    const call = bearerCalls(vercel, access, vercel.describe({ project, environment, team }), {
      explain: (answer) => expired.safeParse(jsonIn(answer)).success && badToken(vercel),
    });
    const at = (path: string, query = {}): string =>
      `${path}?${new URLSearchParams({ ...(team && { [team.startsWith('team_') ? 'teamId' : 'slug']: team }), ...query })}`;
    const all = `/v10/projects/${project}/env`;
    const one = ({ id }: Variable): string => at(`/v9/projects/${project}/env/${id}`);
    let listed = new Map<string, Variable>();

    async function create(body: object): Promise<void> {
      const answer = await call('POST', at(all), { ...body, target: [environment] });
      if (read(vercel, creation, answer).failed.length > 0)
        throw new Refusal('Vercel did not create it. Check its limits for names and values.', { ofValue: true });
    }

    async function change(key: string, value: string | null): Promise<unknown> {
      const there = listed.get(key);
      const type = environment === 'development' || PUBLIC.test(key) ? 'encrypted' : 'sensitive';
      if (!there) return value !== null && create({ key, value, type });
      const others = there.target.filter((name) => name !== environment);
      if (others.length === 0 && !there.customEnvironmentIds?.length)
        return value === null ? call('DELETE', one(there)) : call('PATCH', one(there), { value, type });
      // One variable serves other environments too, and they keep it as it is.
      await call('PATCH', one(there), { target: others });
      if (value === null) return undefined;
      return create({ key, value, type }).catch(async (error: unknown) => {
        await call('PATCH', one(there), { target: there.target }).catch(ignore);
        throw error;
      });
    }

    return {
      async list() {
        const found = await allPages(vercel, async (until) => {
          const some = read(vercel, page, await call('GET', at(all, until && { until })));
          if (environment === 'production' && some.hiddenProductionEnvCount)
            throw new Refusal(`Vercel hides production’s variables from this token. It needs ${vercel.rights}.`);
          return [some.envs, some.pagination?.next ?? undefined];
        });
        const ours = found.filter((each) => each.target.includes(environment) && !each.gitBranch);
        listed = new Map(ours.map((each) => [each.key, each]));
        const blocked = 'lets an integration manage the name. Disconnect that first';
        return new Map(
          ours.map(({ key, id, updatedAt, configurationId }) => [
            key,
            { stamp: `${id} ${updatedAt}`, ...(configurationId && { blocked }) },
          ]),
        );
      },
      async apply(changes) {
        for (const [key, value] of changes) await change(key, value);
      },
      async deployments() {
        const answer = await call('GET', at('/v7/deployments', { projectId: project, target: environment, limit: 20 }));
        return read(vercel, z.object({ deployments: z.array(deployment) }), answer)
          .deployments.filter((each) => (each.target ?? 'preview') === environment)
          .map(({ created, readyState, readySubstate }) => ({
            startedAt: created,
            // One that is staged or rolling out leaves requests to the one before it.
            live: readyState === 'READY' && (environment === 'preview' || (readySubstate ?? 'PROMOTED') === 'PROMOTED'),
          }));
      },
    };
  },
};
