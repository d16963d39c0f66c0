import type { Feature } from '@/lib/operations/kinds';
import type { Offer } from './sections';

export type Integration = Exclude<Feature, 'projects'>;

/** `words` are others by which people look for it. */
export const INTEGRATIONS: Record<Integration, Offer & { wish: string; how: string; words: string }> = {
  sources: {
    href: '/sources',
    label: 'Sources',
    needs: 'source.view',
    wish: 'Let Keyward change a database’s password',
    how: 'For PostgreSQL, MySQL, MariaDB and Redis, with no failed login. Also for AWS access keys.',
    words: 'sources rotate rotation postgresql mysql mariadb redis valkey aws iam',
  },
  syncs: {
    href: '/syncs',
    label: 'Syncs',
    needs: 'sync.view',
    wish: 'Keep secrets up to date on GitHub, Vercel, Cloudflare or AWS',
    how: 'For platforms that start your programs themselves. Each change arrives within seconds.',
    words: 'syncs push platform actions workers secrets manager environment variables deploy',
  },
  webhooks: {
    href: '/webhooks',
    label: 'Webhooks',
    needs: 'webhook.view',
    wish: 'Send events to a chat or a deploy hook',
    how: 'Hear of an expiring key or a failed backup without opening the dashboard.',
    words: 'webhooks slack discord alerts notifications',
  },
  trusts: {
    href: '/trusts',
    label: 'Trusts',
    needs: 'trust.view',
    wish: 'Let a pipeline or pod in with no stored key',
    how: 'GitHub Actions, GitLab CI and Kubernetes prove who they are with their own tokens.',
    words: 'trusts github actions gitlab ci kubernetes oidc',
  },
  upstreams: {
    href: '/upstreams',
    label: 'Upstreams',
    needs: 'upstream.view',
    wish: 'Let a key call OpenAI or another API',
    how: 'Keyward adds the real credential on the way, and can limit models and tokens.',
    words: 'upstreams gateway anthropic gemini llm models tokens budget',
  },
};
