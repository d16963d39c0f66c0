// https://developers.cloudflare.com/api/resources/workers/subresources/scripts
import { z } from 'zod';
import { badToken, bearerCalls, jsonIn, read, Refusal } from './answers';
import { refusesOddNames, targetField, type Answer, type Platform } from './platform';

const target = z.strictObject({
  account: targetField('Account ID', '0123456789abcdef0123456789abcdef', /^[\w-]+$/),
  worker: targetField('Worker', 'shop', /^\w[\w-]*$/),
});

const success = z.object({ success: z.literal(true) });
const settings = success.extend({
  result: z.object({ bindings: z.array(z.object({ name: z.string(), type: z.string() })).default([]) }),
});
const failure = z.object({ errors: z.array(z.object({ code: z.int() })) });

function explain(answer: Answer): Refusal | undefined {
  const codes = failure.safeParse(jsonIn(answer)).data?.errors.map(({ code }) => code) ?? [];
  const has = (...some: number[]): boolean => some.some((code) => codes.includes(code));
  if (has(1000, 6003, 9106, 9109)) return badToken(cloudflare);
  if (has(10000))
    return new Refusal(`Cloudflare does not accept the token. It may have expired, and it needs ${cloudflare.rights}.`);
  if (has(7003)) return new Refusal('Cloudflare does not find the account. Check its ID in the target.');
  if (has(10214, 10215))
    return new Refusal('Cloudflare changes no secret while the Worker’s newest version is not deployed. Deploy it.');
  if (has(10055))
    return new Refusal('The Worker has too many variables: 64 on the free plan. Choose fewer names for the sync.', {
      ofValue: true,
    });
  return undefined;
}

export const cloudflare: Platform<z.output<typeof target>> = {
  name: 'Cloudflare',
  holds: 'Secrets of a Worker',
  target,
  rights: 'the account permission “Workers Scripts: Edit”',
  effect: 'A push deploys a new version of the Worker, with all its values at once.',
  rules: { refuses: refusesOddNames, valueBytes: 5 * 1024, count: 128, together: 100 },
  baseUrl: () => 'https://api.cloudflare.com/client/v4',
  describe: ({ account, worker }) => `${worker} (account ${account})`,

  connect({ account, worker }, access) {
    const script = `/accounts/${account}/workers/scripts/${worker}`;
    const call = bearerCalls(cloudflare, access, `the Worker ${worker}`, { explain });
    return {
      async list() {
        // Secrets share their names with variables and every other binding, and only the settings list them all.
        const { bindings } = read(cloudflare, settings, await call('GET', `${script}/settings`)).result;
        const blocked = 'has a variable or another binding of that name. Take it out of the Worker’s config first';
        return new Map(
          bindings.map(({ name, type }) => [
            name,
            { stamp: '', uncounted: !/_text$|^json$/.test(type), ...(type !== 'secret_text' && { blocked }) },
          ]),
        );
      },
      async apply(changes) {
        const secrets = changes.map(
          ([name, text]) => [name, text === null ? null : { name, text, type: 'secret_text' }] as const,
        );
        read(
          cloudflare,
          success,
          await call('PATCH', `${script}/secrets-bulk`, { secrets: Object.fromEntries(secrets) }),
        );
      },
    };
  },
};
