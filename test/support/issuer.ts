import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { serve } from './network';

export const AUDIENCE = 'https://keyward.example.com';
/** The claims of a job in GitHub Actions that a trust can use, as GitHub's reference lists them. */
export const JOB = {
  sub: 'repo:acme/shop:ref:refs/heads/main',
  repository: 'acme/shop',
  repository_id: '74',
  repository_owner: 'acme',
  ref: 'refs/heads/main',
};

/** Stands in for GitHub, GitLab or a cluster: discovery, a JWKS, and tokens. `requests` has each path that was asked for. */
export async function startIssuer() {
  const pairs = [];
  const issuer = {
    requests: [],
    /** Set it to answer in place of the issuer. */
    handler: undefined,
    jwks: () => ({ keys: pairs.map(({ jwk }) => jwk) }),
    async addKey(alg = 'ES256') {
      const { privateKey, publicKey } = await generateKeyPair(alg, { extractable: true });
      pairs.push({ alg, privateKey, jwk: { ...(await exportJWK(publicKey)), kid: crypto.randomUUID() } });
      return pairs.at(-1);
    },
    dropOldestKey: () => pairs.shift(),
    token(claims = {}, { alg, privateKey, jwk } = pairs.at(-1)) {
      const usual = { iss: issuer.url, aud: AUDIENCE, exp: Math.floor(Date.now() / 1000) + 300, ...JOB };
      return new SignJWT({ ...usual, ...claims }).setProtectedHeader({ alg, kid: jwk.kid }).sign(privateKey);
    },
    /** The body of `POST /trusts` for the job above. */
    trust: (more = {}) => ({
      name: 'deploy',
      issuer: issuer.url,
      audience: AUDIENCE,
      claims: { repository_id: '74' },
      ...more,
    }),
  };
  await issuer.addKey();
  const port = await serve((request, response) => {
    issuer.requests.push(request.url);
    if (issuer.handler) return issuer.handler(request, response);
    const discovery = { issuer: issuer.url, jwks_uri: `${issuer.url}/keys` };
    const answer = { '/.well-known/openid-configuration': discovery, '/keys': issuer.jwks() }[request.url];
    response.writeHead(answer ? 200 : 404).end(JSON.stringify(answer));
  });
  return Object.assign(issuer, { url: `http://127.0.0.1:${port}` });
}

/** An issuer, and on a running server a trust in it that has this level on `app`. */
export async function trusting(server, level = 'read', more = {}) {
  const issuer = await startIssuer();
  const trust = await server.ok('POST', '/trusts', issuer.trust({ grants: [{ level, client: 'app' }], ...more }));
  return { issuer, trust };
}

/** The environment of a job in GitHub Actions that has `id-token: write`, whose tokens come from this issuer. */
export async function gitHubJob(issuer) {
  const port = await serve(async ({ url, headers }, response) => {
    const query = new URL(url, issuer.url).searchParams;
    if (headers.authorization !== 'Bearer of the job' || !query.has('api-version'))
      return response.writeHead(401).end();
    response.end(JSON.stringify({ value: await issuer.token({ aud: query.get('audience') }) }));
  });
  return {
    GITHUB_ACTIONS: 'true',
    ACTIONS_ID_TOKEN_REQUEST_URL: `http://127.0.0.1:${port}/idtoken?api-version=2.0`,
    ACTIONS_ID_TOKEN_REQUEST_TOKEN: 'of the job',
  };
}
