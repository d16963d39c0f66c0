// https://docs.github.com/rest/actions/secrets
import { z } from 'zod';
import { MINUTE } from '@/lib/base/time';
import { allPages, bearerCalls, read, slowDown } from './answers';
import { refusesOddNames, targetField, type Platform } from './platform';

const target = z.strictObject({
  repository: targetField('Repository', 'acme/shop', /^[\w-]+\/(?!\.+$)[\w.-]+$/).toLowerCase(),
  environment: targetField('Environment', 'production', /^(?!\.+$)[^\p{Cc}\p{Cs}]+$/u).optional(),
});

const page = z.object({
  total_count: z.int(),
  secrets: z.array(z.object({ name: z.string(), updated_at: z.string() })),
});
const publicKey = z.object({ key_id: z.string(), key: z.base64().length(44) });

/** libsodium takes memory, so it is loaded only for those who push to GitHub. */
async function sealedBox(plaintext: string, key: string): Promise<string> {
  const { default: sodium } = await import('libsodium-wrappers');
  await sodium.ready;
  return Buffer.from(sodium.crypto_box_seal(Buffer.from(plaintext), Buffer.from(key, 'base64'))).toString('base64');
}

export const github: Platform<z.output<typeof target>> = {
  name: 'GitHub',
  holds: 'Actions secrets of a repository, or of one of its environments',
  target,
  rights: 'read and write access to the repository’s “Secrets”, or for an environment to its “Environments”',
  effect: 'Workflow runs that start after a push get its values.',
  rules: {
    refuses: (name) => (/^GITHUB_/i.test(name) ? 'reserves names that start with GITHUB_' : refusesOddNames(name)),
    capitals: true,
    valueBytes: 48 * 1024,
    count: 100,
    together: 1,
  },
  baseUrl: () => 'https://api.github.com',
  describe: ({ repository, environment }) =>
    environment ? `${repository} (${environment.toLowerCase()})` : repository,

  connect({ repository, environment }, access) {
    const secrets = `/repos/${repository}/${environment ? `environments/${encodeURIComponent(environment)}` : 'actions'}/secrets`;
    const call = bearerCalls(github, access, github.describe({ repository, environment }), {
      headers: { Accept: 'application/vnd.github+json', 'X-GitHub-Api-Version': '2022-11-28' },
      // A secondary limit may come with no header at all.
      explain: ({ status, headers, text }) =>
        status === 403 && !headers['retry-after'] && /secondary rate limit/i.test(text) && slowDown(github, MINUTE),
    });
    let key: z.output<typeof publicKey> | undefined;
    return {
      async list() {
        let seen = 0;
        const all = await allPages(github, async (number = 1) => {
          const found = read(github, page, await call('GET', `${secrets}?per_page=100&page=${number}`));
          seen += found.secrets.length;
          return [found.secrets, found.secrets.length > 0 && seen < found.total_count ? number + 1 : undefined];
        });
        return new Map(all.map(({ name, updated_at }) => [name.toUpperCase(), { stamp: updated_at }]));
      },
      async apply(changes) {
        for (const [name, plaintext] of changes) {
          if (plaintext === null) {
            await call('DELETE', `${secrets}/${name}`);
            continue;
          }
          key ??= read(github, publicKey, await call('GET', `${secrets}/public-key`));
          const body = { encrypted_value: await sealedBox(plaintext, key.key), key_id: key.key_id };
          await call('PUT', `${secrets}/${name}`, body);
        }
      },
    };
  },
};
